//! Helpers that every macro uses to write its output: the path to the jaxrs crate, the private
//! scope around the generated items, and hygienic local names.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Generics, Ident, LitStr, Path, parse_quote};

/// The path to jaxrs from the user's crate, such as `::jaxrs`. The `crate = ..` option overrides
/// it.
pub(crate) struct CratePath(Path);

impl Default for CratePath {
    /// Uses the name that the user's Cargo.toml gives to jaxrs, in case the dependency is renamed.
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

    /// Wraps `items` in an anonymous `const`, in which `__jaxrs` names the `jaxrs::__private`
    /// module.
    pub(crate) fn scope(&self, items: TokenStream) -> TokenStream {
        let path = &self.0;
        // Much of the generated code has the user's spans, so that errors point at the user's code.
        // Lints would then treat it as code that the user wrote, so they are turned off.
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

/// A hygienic name for a local variable: the user's expressions cannot refer to it.
pub(crate) fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// Assigns `value` to a variable of the primitive type `ty`. A value of the wrong type then gets
/// rustc's ordinary "mismatched types" error, which mentions no jaxrs internals.
pub(crate) fn as_primitive(value: &Expr, ty: TokenStream) -> TokenStream {
    let name = local("typed");
    quote!({ let #name: ::core::primitive::#ty = #value; #name })
}

/// Calls `method` on `probe`, so that a trait error in the call is reported at `span`.
///
/// A macro cannot see which traits a type implements, so the generated code asks the compiler by
/// calling a method on a `Probe<T>`. `jaxrs_core::glue` explains how that works.
///
/// rustc reports the error at the receiver, and an expression has the user's span only if its first
/// and last tokens do. Wrapping the receiver in `identity(..)` gives it such tokens.
pub(crate) fn call_probe(probe: TokenStream, method: &str, span: Span) -> TokenStream {
    let method = Ident::new(method, span);
    quote_spanned!(span=> ::core::convert::identity(#probe).#method())
}

/// An expression for the file and line of `span`.
pub(crate) fn location(span: Span) -> TokenStream {
    quote_spanned!(span=> __jaxrs::SourceLocation::new(::core::file!(), ::core::line!()))
}

/// The expression `Some(value)` or `None`.
pub(crate) fn option(value: Option<impl quote::ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}

/// Adds `Send + Sync + 'static` to each type parameter. Every part of an application needs these
/// bounds, and users tend to leave them out.
pub(crate) fn with_send_sync_bounds(generics: &Generics) -> Generics {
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
