//! The functions that make typed links.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Ident, Type};

use crate::attributes::Template;
use crate::output::local;

/// An argument of a link function, which fills a variable or a parameter.
pub(crate) struct LinkArgument {
    pub(crate) declaration: TokenStream,
    pub(crate) text: TokenStream,
}

impl LinkArgument {
    /// Without a type, it takes anything that can be displayed.
    pub(crate) fn new(name: &Ident, ty: Option<Type>) -> Self {
        match ty {
            Some(ty) => Self {
                declaration: quote!(#name: impl __jaxrs::LinkValue<#ty>),
                text: quote!(__jaxrs::LinkValue::<#ty>::text(&#name)),
            },
            None => Self {
                declaration: quote!(#name: impl ::core::fmt::Display),
                text: quote!(::std::string::ToString::to_string(&#name)),
            },
        }
    }
}

/// The arguments and the body of a function that goes on from `from` through `template`, which is
/// in the static `LINKS`. `type_of` gives a variable's type.
pub(crate) fn follow(
    from: TokenStream,
    template: &Template,
    type_of: impl Fn(&str) -> Option<Type>,
) -> (TokenStream, TokenStream) {
    let (text, names) = (&template.text, &template.variables);
    let (declarations, values): (Vec<_>, Vec<_>) = names
        .iter()
        .enumerate()
        .map(|(at, name)| {
            let ident = binding_for(name).unwrap_or_else(|| local(&format!("value{at}")));
            let argument = LinkArgument::new(&ident, type_of(name));
            (argument.declaration, argument.text)
        })
        .unzip();
    (
        quote!(#(#declarations),*),
        quote!(__jaxrs::follow(#from, &__LINKS, #text, &[#((#names, #values)),*])),
    )
}

/// A variable's name as an argument's, unless it is a keyword or could be read as a constant.
fn binding_for(name: &str) -> Option<Ident> {
    // syn does not know that edition 2024 reserves `gen`.
    let is_free = name.starts_with(char::is_lowercase) && name != "gen";
    (is_free && syn::parse_str::<Ident>(name).is_ok()).then(|| Ident::new(name, Span::mixed_site()))
}
