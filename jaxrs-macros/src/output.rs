//! What every expansion has in common: its way to jaxrs, its scope and its local names.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Generics, Ident, LitStr, Path, parse_quote};

/// Where the user's crate finds jaxrs.
pub(crate) struct CratePath(Path);

impl Default for CratePath {
    /// The name that the user's Cargo.toml gives it.
    fn default() -> Self {
        let renamed = match crate_name("jaxrs") {
            Ok(FoundCrate::Name(name)) => syn::parse_str(&format!("::{name}")).ok(),
            _ => None,
        };
        Self(renamed.unwrap_or_else(|| parse_quote!(::jaxrs)))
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
                dead_code, deprecated, non_camel_case_types, non_snake_case, private_bounds,
                private_interfaces, unreachable_code, unused_imports, unused_qualifications,
                clippy::all, clippy::nursery, clippy::pedantic
            )]
            const _: () = {
                use #path::__private as __jaxrs;
                use __jaxrs::probes::*;
                #items
            };
        }
    }
}

/// A variable that the user's expressions cannot see.
pub(crate) fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// `value`, such that one of another type than `ty` is a plain mismatch, with nothing of ours in it.
pub(crate) fn typed(value: &Expr, ty: TokenStream) -> TokenStream {
    let name = local("typed");
    quote!({ let #name: ::core::primitive::#ty = #value; #name })
}

/// Calls `probe`'s method `question`, such that a complaint about the answer lands on `span`.
///
/// rustc blames the receiver, which has a span of the user's only if it starts and ends with one.
pub(crate) fn ask(probe: TokenStream, question: &str, span: Span) -> TokenStream {
    let question = Ident::new(question, span);
    quote_spanned!(span=> ::core::convert::identity(#probe).#question())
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
