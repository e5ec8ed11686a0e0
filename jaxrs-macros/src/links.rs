//! Generates the arguments and bodies of typed link functions, such as `Users::uri()`.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Generics, Ident, Type};

use crate::attributes::{Param, Template};
use crate::output::local;
use crate::types;

/// The type that a link function accepts for a path variable or a parameter. The default accepts
/// any `Display` type.
#[derive(Default)]
pub(crate) struct LinkType {
    /// The trait bound on a single value. `None` means `Display`.
    value: Option<TokenStream>,
    separator: Option<char>,
}

impl LinkType {
    /// The link type of a parameter of type `ty`, declared in an item with these `generics`.
    pub(crate) fn of(param: &Param, ty: &Type, generics: &Generics) -> Self {
        let value = param.link_type(ty).map(|ty| {
            let name = types::name(ty);
            // Skip the `by_serde` check for a generic item, where a constant cannot probe the type,
            // and for `String` and primitives, which are known to have `FromStr`.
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

    /// An argument that takes a single value.
    pub(crate) fn single_argument(&self, name: &Ident) -> LinkArgument {
        let (bound, text) = self.bound_and_text(name);
        let declaration = quote!(#name: impl #bound);
        LinkArgument { declaration, text }
    }

    /// An argument that fills a whole path variable. With a `separator`, it takes a list of values.
    fn variable_argument(&self, name: &Ident) -> LinkArgument {
        let Some(separator) = self.separator else {
            return self.single_argument(name);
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

/// A constant `bool` expression that is true if `ty` has no `FromStr`, so that a parameter of this
/// type is parsed by serde.
pub(crate) fn by_serde(ty: &Type) -> TokenStream {
    quote!({
        use __jaxrs::BySerde as _;
        <__jaxrs::Parsing<#ty>>::BY_SERDE
    })
}

/// One argument of a link function. It fills a path variable or a parameter.
pub(crate) struct LinkArgument {
    /// The argument as it appears in the signature.
    pub(crate) declaration: TokenStream,
    /// An expression that converts the argument to text.
    pub(crate) text: TokenStream,
}

/// Generates the argument list and the body of a function that appends `template` to the link
/// `from`. The template must be listed in the `__LINKS` static that is in scope. `type_of` returns
/// the type of a variable, given its name.
pub(crate) fn link_function(
    from: TokenStream,
    template: &Template,
    type_of: impl Fn(&str) -> Option<LinkType>,
) -> (TokenStream, TokenStream) {
    let (text, names) = (&template.text, &template.variables);
    let (declarations, values): (Vec<_>, Vec<_>) = names
        .iter()
        .enumerate()
        .map(|(at, name)| {
            let ident = argument_name(name).unwrap_or_else(|| local(&format!("value{at}")));
            let argument = type_of(name).unwrap_or_default().variable_argument(&ident);
            (argument.declaration, argument.text)
        })
        .unzip();
    (
        quote!(#(#declarations),*),
        quote!(__jaxrs::follow(#from, &__LINKS, #text, &[#((#names, #values)),*])),
    )
}

/// Turns a path variable's name into an argument name. Returns `None` if the name is not an
/// identifier, is a keyword, or could be mistaken for a constant.
pub(crate) fn argument_name(name: &str) -> Option<Ident> {
    // syn does not know that edition 2024 reserves `gen`.
    let is_free = name.starts_with(char::is_lowercase) && name != "gen";
    (is_free && syn::parse_str::<Ident>(name).is_ok()).then(|| Ident::new(name, Span::mixed_site()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_names_its_argument_only_if_that_is_safe() {
        assert_eq!(argument_name("user_id").unwrap(), "user_id");
        for name in ["type", "gen", "ID", "user-id", "1st"] {
            assert!(argument_name(name).is_none(), "{name}");
        }
    }
}
