//! The code that makes a request, for `#[jaxrs::client]`, `#[jaxrs::api]` and beans.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident, Type};

use crate::attributes::{Binding, MediaTypes, Param, Source, Template};
use crate::links::by_serde;
use crate::output::{local, option};
use crate::types;

/// Starts a call. `params` are calls on a `Params`.
pub(crate) fn start(base: TokenStream, path: TokenStream, params: &[TokenStream]) -> TokenStream {
    quote!(__jaxrs::client::Call::new(#base, #path, <__jaxrs::client::Params as ::core::default::Default>::default() #(#params)*))
}

/// A reference to a static `Path` of the two templates, with one `/` between.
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

/// Adds a parameter, given the plain texts of its values.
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

/// A parameter or a bean that has a server's type.
pub(crate) struct Sent {
    /// The call on a `Params`.
    pub(crate) call: TokenStream,
    /// What the type needs for that. It is checked where the call is used, so that a type which
    /// only a server can handle still compiles.
    pub(crate) bound: Option<TokenStream>,
}

impl Sent {
    /// `value` is a reference to a `ty`. `None` if its source is not the client.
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
            // The user may have a type of this name too.
            let bound =
                quote!(for<'__a> #element: ::core::borrow::Borrow<__jaxrs::client::PathSegment>);
            (quote!(__jaxrs::client::segments(#values)), Some(bound))
        } else if name == "str" || name == "String" || types::is_primitive(&name) {
            (
                quote!(__jaxrs::client::texts::<#element, false>(#values)),
                None,
            )
        } else {
            let by_serde = match param.is_converted || types::mentions(element, generics) {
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

/// The type of one of a parameter's values, and an iterator over them. `value` refers to a `ty`.
fn elements(value: TokenStream, ty: &Type) -> (&Type, TokenStream) {
    if let Some(lent) = types::reference(ty) {
        return elements(quote!(&**#value), &lent.elem);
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

/// Gives a call its entity, which is in the variable `ident`.
pub(crate) fn entity(ident: &Ident, ty: &Type, consumes: &MediaTypes) -> TokenStream {
    let value = local("value");
    let (values, ty) = match types::inside(ty, &["Option"]) {
        Some(inner) => (quote!(#ident), inner),
        None => (option(Some(ident)), ty),
    };
    let owning = types::reference(ty).map(|lent| match &lent.elem {
        ty if types::has_impl_trait(ty) => quote!(let #value = __jaxrs::client::own(#value);),
        ty => quote!(let #value = __jaxrs::client::own::<#ty, _>(#value);),
    });
    let erased = quote_spanned!(ty.span()=> __jaxrs::client::probe_of(&#value).entity(#value));
    let consumes = constant(consumes);
    quote!(.entity(#values.map(|#value| { #owning #erased }), #consumes))
}

pub(crate) fn accept(produces: &MediaTypes) -> Option<TokenStream> {
    let produces = (!produces.is_empty()).then(|| constant(produces))?;
    Some(quote!(.accept(#produces)))
}

/// Only in a `const` do the references in the list live long enough.
fn constant(list: &MediaTypes) -> TokenStream {
    quote!({ const __LIST: __jaxrs::MediaTypeList = #list; __LIST })
}

/// The body of a method that sends `call`, and whose future gives a `returns`.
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
