//! What every expansion has in common: its way to jaxrs, its scope and its local names.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Generics, Ident, LitStr, Path, parse_quote};

/// Where the user's crate finds jaxrs.
pub(crate) struct CratePath(Path);

impl Default for CratePath {
    fn default() -> Self {
        Self(parse_quote!(::jaxrs))
    }
}

impl Parse for CratePath {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        match input.parse::<Option<LitStr>>()? {
            Some(text) => text.parse_with(Path::parse_mod_style).map(Self),
            None => Path::parse_mod_style(input).map(Self),
        }
    }
}

impl quote::ToTokens for CratePath {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}

impl CratePath {
    pub(crate) fn ends_in(&self, name: &Ident) -> bool {
        self.0
            .segments
            .last()
            .is_some_and(|last| last.ident == *name)
    }

    /// Puts `items` in a scope of their own, in which `__jaxrs` is the facade's hidden module.
    pub(crate) fn scope(&self, items: TokenStream) -> TokenStream {
        let path = &self.0;
        // Much of it carries the user's spans, for the sake of errors, and would be linted as theirs.
        quote! {
            #[allow(
                dead_code, deprecated, non_snake_case, private_bounds, private_interfaces,
                unexpected_cfgs, unreachable_code, unused_imports, unused_qualifications,
                clippy::all, clippy::nursery, clippy::pedantic
            )]
            const _: () = {
                use #path::__private as __jaxrs;
                use #path::__private::probes::*;
                #items
            };
        }
    }
}

/// A variable that the user's expressions cannot see.
pub(crate) fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

pub(crate) fn location(span: Span) -> TokenStream {
    quote_spanned!(span=> __jaxrs::SourceLocation::new(::core::file!(), ::core::line!()))
}

pub(crate) fn option(value: Option<impl quote::ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}

/// `generics`, with the bounds that any part of an application needs and users tend to leave out.
pub(crate) fn shareable(generics: &Generics) -> Generics {
    let mut bounded = generics.clone();
    for parameter in generics.type_params() {
        let name = &parameter.ident;
        bounded
            .make_where_clause()
            .predicates
            .push(parse_quote!(#name: ::core::marker::Send + ::core::marker::Sync + 'static));
    }
    bounded
}
