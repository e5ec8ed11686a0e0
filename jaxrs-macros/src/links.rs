//! The functions that make typed links.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Generics, Ident, Type};

use crate::attributes::{Param, Template};
use crate::output::local;
use crate::types;

/// What a link takes for a variable or a parameter. By default, anything that can be displayed.
#[derive(Default)]
pub(crate) struct LinkType {
    /// The trait that one value implements.
    value: Option<TokenStream>,
    separator: Option<char>,
}

impl LinkType {
    /// For a parameter of type `ty`, in an item that has `generics`.
    pub(crate) fn of(param: &Param, ty: &Type, generics: &Generics) -> Self {
        let value = param.link_type(ty).map(|ty| {
            let name = types::name(ty);
            // A constant cannot ask about a generic type, and need not ask about these.
            match !generics.params.is_empty() || name == "String" || types::is_primitive(&name) {
                true => quote!(__jaxrs::LinkValue<#ty>),
                false => {
                    let by_serde = by_serde(ty);
                    quote!(__jaxrs::LinkValue<#ty, #by_serde>)
                }
            }
        });
        let separator = param.rules.separator;
        Self { value, separator }
    }

    /// An argument that is one value.
    pub(crate) fn one(&self, name: &Ident) -> LinkArgument {
        let (bound, text) = self.bound_and_text(name);
        let declaration = quote!(#name: impl #bound);
        LinkArgument { declaration, text }
    }

    /// An argument that is all of a variable, and so a list if there is a separator.
    fn whole(&self, name: &Ident) -> LinkArgument {
        let Some(separator) = self.separator else {
            return self.one(name);
        };
        let (bound, text) = self.bound_and_text(name);
        let items = quote!(::core::iter::IntoIterator::into_iter(#name));
        LinkArgument {
            declaration: quote!(#name: impl ::core::iter::IntoIterator<Item = impl #bound>),
            text: quote!(__jaxrs::separated(::core::iter::Iterator::map(#items, |#name| #text), #separator)),
        }
    }

    fn bound_and_text(&self, name: &Ident) -> (TokenStream, TokenStream) {
        match &self.value {
            Some(bound) => (bound.clone(), quote!(<_ as #bound>::text(&#name))),
            None => (
                quote!(::core::fmt::Display),
                quote!(::core::result::Result::Ok(::std::string::ToString::to_string(&#name))),
            ),
        }
    }
}

/// A constant that says whether a parameter of type `ty` is read by serde, for lack of `FromStr`.
pub(crate) fn by_serde(ty: &Type) -> TokenStream {
    quote!({
        use __jaxrs::BySerde as _;
        <__jaxrs::Parsing<#ty>>::BY_SERDE
    })
}

/// An argument of a link function, which fills a variable or a parameter.
pub(crate) struct LinkArgument {
    pub(crate) declaration: TokenStream,
    pub(crate) text: TokenStream,
}

/// The arguments and the body of a function that goes on from `from` through `template`, which is
/// in the static `LINKS`. `type_of` gives a variable's type.
pub(crate) fn follow(
    from: TokenStream,
    template: &Template,
    type_of: impl Fn(&str) -> Option<LinkType>,
) -> (TokenStream, TokenStream) {
    let (text, names) = (&template.text, &template.variables);
    let (declarations, values): (Vec<_>, Vec<_>) = names
        .iter()
        .enumerate()
        .map(|(at, name)| {
            let ident = binding_for(name).unwrap_or_else(|| local(&format!("value{at}")));
            let argument = type_of(name).unwrap_or_default().whole(&ident);
            (argument.declaration, argument.text)
        })
        .unzip();
    (
        quote!(#(#declarations),*),
        quote!(__jaxrs::follow(#from, &__LINKS, #text, &[#((#names, #values)),*])),
    )
}

/// A variable's name as an argument's, unless it is a keyword or could be read as a constant.
pub(crate) fn binding_for(name: &str) -> Option<Ident> {
    // syn does not know that edition 2024 reserves `gen`.
    let is_free = name.starts_with(char::is_lowercase) && name != "gen";
    (is_free && syn::parse_str::<Ident>(name).is_ok()).then(|| Ident::new(name, Span::mixed_site()))
}
