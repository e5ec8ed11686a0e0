//! Generates the client code that sends a request. `#[jaxrs::client]`, `#[jaxrs::api]` and
//! `#[derive(BeanParam)]` all use it.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident, Type};

use crate::attributes::{Binding, MediaTypes, Param, Source, Template};
use crate::links::by_serde;
use crate::output::{local, option};
use crate::types;

/// An expression that creates a `Call`. Each of `params` is a method call on `Params`, such as
/// `.add(..)`.
pub(crate) fn start(base: TokenStream, path: TokenStream, params: &[TokenStream]) -> TokenStream {
    quote!(__jaxrs::client::Call::new(#base, #path, <__jaxrs::client::Params as ::core::default::Default>::default() #(#params)*))
}

/// Joins two templates with a single `/`, and returns an expression that refers to the result as a
/// static `Path`.
pub(crate) fn path(outer: Option<&Template>, inner: Option<&Template>) -> TokenStream {
    let [outer, inner] = [outer, inner].map(|template| template.map_or("", |one| &one.text));
    let template = match inner {
        "" => outer.to_owned(),
        inner => format!(
            "{}/{}",
            outer.strip_suffix('/').unwrap_or(outer),
            inner.strip_prefix('/').unwrap_or(inner)
        ),
    };
    quote!({
        static __PATH: __jaxrs::client::Path = __jaxrs::client::Path::new(#template);
        &__PATH
    })
}

/// The `.add(..)` call for a parameter. `texts` is an expression for its values as plain text.
pub(crate) fn add_param(param: &Param, texts: TokenStream) -> TokenStream {
    let (name, source) = (
        &param.name,
        format_ident!("{}", format!("{:?}", param.source)),
    );
    let source = quote!(__jaxrs::ParamSource::#source);
    let texts = match param.rules.separator {
        Some(separator) => quote!(__jaxrs::client::separated(#source, #texts, #separator)),
        None if param.is_encoded => quote!(__jaxrs::client::decode(#source, #texts)),
        None => texts,
    };
    quote!(.add(#source, #name, #texts))
}

/// The code that sends a parameter or a bean whose type was declared for the server.
pub(crate) struct SentValue {
    /// The method call that adds the value to a `Params`.
    pub(crate) call: TokenStream,
    /// The `where` bound that `call` needs. It is checked only where the client code is used, so a
    /// type that only a server can handle still compiles.
    pub(crate) bound: Option<TokenStream>,
}

impl SentValue {
    /// `value` is an expression of type `&ty`. Returns `None` unless the binding is a parameter or
    /// a bean.
    pub(crate) fn new(
        binding: &Binding,
        value: TokenStream,
        ty: &Type,
        generics: &Generics,
    ) -> Option<Self> {
        let (element, values) = elements(value.clone(), ty);
        let param = match &binding.source {
            Source::Param(param) => param,
            Source::Bean => {
                return Some(Self {
                    call: quote!(.bean::<#element>(#value)),
                    bound: Some(quote!(for<'__a> #element: __jaxrs::client::Bean)),
                });
            }
            _ => return None,
        };
        let name = types::name(element);
        let (texts, bound) = if param.is_entity {
            (
                quote!(<#element as __jaxrs::client::PartText>::texts(#values)),
                Some(quote!(for<'__a> #element: __jaxrs::client::PartText)),
            )
        } else if name == "PathSegment" {
            // The user may have a type named `PathSegment` too, so require the bound.
            let bound =
                quote!(for<'__a> #element: ::core::borrow::Borrow<__jaxrs::client::PathSegment>);
            (quote!(__jaxrs::client::segments(#values)), Some(bound))
        } else if name == "str" || name == "String" || types::is_primitive(&name) {
            (
                quote!(__jaxrs::client::texts::<#element, false>(#values)),
                None,
            )
        } else {
            let by_serde = match param.is_converted || types::is_generic(element, generics) {
                true => quote!(false),
                false => by_serde(element),
            };
            (
                quote!(__jaxrs::client::texts::<#element, #by_serde>(#values)),
                Some(quote!(for<'__a> #element: __jaxrs::client::ParamText<#by_serde>)),
            )
        };
        let call = add_param(param, texts);
        Some(Self { call, bound })
    }
}

/// Returns the type of a single value of the parameter, and an expression that iterates over all
/// its values. `value` is an expression of type `&ty`.
fn elements(value: TokenStream, ty: &Type) -> (&Type, TokenStream) {
    if let Some(reference) = types::reference(ty) {
        return elements(quote!(&**#value), &reference.elem);
    }
    let Some(item) = types::item(ty) else {
        return (types::bare(ty), quote!(::core::iter::once(#value)));
    };
    let each = local("each");
    let (element, values) = elements(each.to_token_stream(), item);
    let items = quote!(::core::iter::IntoIterator::into_iter(#value));
    (
        element,
        quote!(::core::iter::Iterator::flat_map(#items, |#each| #values)),
    )
}

/// The `.entity(..)` call that sends the variable `ident` as the request body.
pub(crate) fn entity(ident: &Ident, ty: &Type, consumes: &MediaTypes) -> TokenStream {
    let value = local("value");
    let (values, ty) = match types::inside(ty, &["Option"]) {
        Some(inner) => (quote!(#ident), inner),
        None => (option(Some(ident)), ty),
    };
    let owning = types::reference(ty).map(|reference| match &reference.elem {
        ty if types::has_impl_trait(ty) => quote!(let #value = __jaxrs::client::own(#value);),
        ty => quote!(let #value = __jaxrs::client::own::<#ty, _>(#value);),
    });
    let erased = quote_spanned!(ty.span()=> __jaxrs::client::probe_of(&#value).entity(#value));
    let consumes = in_const(consumes);
    quote!(.entity(#values.map(|#value| { #owning #erased }), #consumes))
}

pub(crate) fn accept(produces: &MediaTypes) -> Option<TokenStream> {
    let produces = (!produces.is_empty()).then(|| in_const(produces))?;
    Some(quote!(.accept(#produces)))
}

/// Puts the list in a `const`. Outside a `const`, the references in it would not live long enough.
fn in_const(list: &MediaTypes) -> TokenStream {
    quote!({ const __LIST: __jaxrs::MediaTypeList = #list; __LIST })
}

/// Generates the end of a client method: a future that sends `call` and converts the response to
/// the type `returns`.
pub(crate) fn finish(call: TokenStream, returns: &Type) -> TokenStream {
    let [outcome, presence, reading] = ["outcome", "presence", "reading"].map(local);
    let (value_span, error_span) = types::result_spans(returns);
    let probes = [
        quote_spanned!(error_span=> let #outcome = __jaxrs::client::probe::<#returns>().outcome();),
        quote!(let #presence = #outcome.value().presence();),
        quote_spanned!(value_span=> let #reading = #presence.item().reading();),
    ];
    quote! {
        #(#probes)*
        #outcome.of(#call, #presence, #reading)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn templates_are_joined_by_one_slash() {
        let template =
            |text: &str| Template::new(Some(syn::parse_quote!(#text)), &mut Default::default());
        for (outer, inner, expected) in [
            (Some("/notes"), Some("{id}"), "/notes/{id}"),
            (Some("/notes/"), Some("/{id}/"), "/notes/{id}/"),
            (Some("/notes/"), Some(""), "/notes/"),
            (None, Some("{id}"), "/{id}"),
            (None, None, ""),
        ] {
            let code = path(outer.map(template).as_ref(), inner.map(template).as_ref()).to_string();
            assert_eq!(code.split('"').nth(1), Some(expected));
        }
    }
}
