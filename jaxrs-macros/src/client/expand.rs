//! The proxy: a struct around a `Target`, whose methods hand their arguments to the client's glue.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Ident, ItemTrait};

use super::Shared;
use super::argument::Argument;
use super::method::Method;
use crate::attributes::{MediaTypes, Param, ParamSource};
use crate::output::{CratePath, local, option};
use crate::types;

fn proxy_name(item: &ItemTrait) -> Ident {
    format_ident!("{}Client", item.ident.unraw(), span = Span::call_site())
}

pub(super) fn proxy(item: &ItemTrait, krate: &CratePath) -> TokenStream {
    let (visibility, name) = (&item.vis, proxy_name(item));
    let docs = format!("Implements [`{}`] by making requests.", item.ident.unraw());
    let target = quote!(#krate::client::Target);
    quote! {
        #[doc = #docs]
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        #visibility struct #name(#target);

        impl #name {
            /// A proxy whose paths are appended to `base`, and whose requests have its headers.
            #[allow(dead_code)]
            #visibility fn new(base: #target) -> Self {
                Self(base)
            }
        }

        #[diagnostic::do_not_recommend]
        impl #krate::__private::client::Proxy for #name {
            fn at(base: #target) -> Self {
                Self(base)
            }
        }
    }
}

pub(super) fn implementation(
    item: &ItemTrait,
    methods: &[Method],
    body: impl Fn(&Method) -> TokenStream,
) -> TokenStream {
    let (name, proxy) = (&item.ident, proxy_name(item));
    let methods = methods.iter().map(|method| {
        let (conditions, signature, body) = (&method.conditions, &method.signature, body(method));
        quote!(#conditions #signature { #body })
    });
    quote!(#[allow(unused_variables)] impl #name for #proxy { #(#methods)* })
}

/// Stands in after a mistake, so that the proxy's users get no errors of their own.
pub(super) fn stub(method: &Method) -> TokenStream {
    match method.is_async {
        true => quote!(::core::future::pending()),
        false => quote!(::core::unreachable!()),
    }
}

pub(super) fn call(method: &Method, shared: &Shared) -> TokenStream {
    let call = local("call");
    let this = method.signature.receiver().map(|this| this.self_token);
    let template = template(method, shared);
    let variables = method.arguments.iter().filter_map(path_value);
    let params = method.arguments.iter().filter_map(param);
    let start = quote! {
        static __PATH: __jaxrs::client::Path = __jaxrs::client::Path::new(#template);
        let #call = __jaxrs::client::Call::new(&#this.0, &__PATH, &[#(#variables),*]) #(#params)*;
    };
    let returns = &method.returns;
    let Some(verb) = method.verb() else {
        return quote!(#start #call.locate::<#returns>());
    };

    let accept = accept(declared(&method.produces, &shared.produces));
    let entity = method
        .arguments
        .iter()
        .find(|argument| argument.is_entity());
    let entity =
        entity.map(|argument| entity_of(argument, declared(&method.consumes, &shared.consumes)));
    let [outcome, presence, reading] = ["outcome", "presence", "reading"].map(local);
    let (value_span, error_span) = types::result_spans(returns);
    let probes = [
        quote_spanned!(error_span=> let #outcome = __jaxrs::client::probe::<#returns>().outcome();),
        quote!(let #presence = #outcome.value().presence();),
        quote_spanned!(value_span=> let #reading = #presence.item().reading();),
    ];
    quote! {
        #start
        #(#probes)*
        #outcome.of(#call.method(#verb) #accept #entity, #presence, #reading)
    }
}

/// The trait's template and the method's, with one `/` between.
fn template(method: &Method, shared: &Shared) -> String {
    let outer = shared.template.as_ref().map_or("", |outer| &outer.text);
    match method
        .route
        .as_ref()
        .map_or("", |route| &route.template.text)
    {
        "" => outer.to_owned(),
        inner => format!(
            "{}/{}",
            outer.strip_suffix('/').unwrap_or(outer),
            inner.strip_prefix('/').unwrap_or(inner)
        ),
    }
}

fn path_value(argument: &Argument) -> Option<TokenStream> {
    let param = argument.binding.param_from(ParamSource::Path)?;
    let (name, texts) = (&param.name, texts(argument, param));
    Some(quote!((#name, #texts)))
}

fn param(argument: &Argument) -> Option<TokenStream> {
    let param = (argument.binding.param()).filter(|param| param.source != ParamSource::Path)?;
    let (source, name, texts) = (source(param), &param.name, texts(argument, param));
    Some(quote!(.param(#source, #name, #texts)))
}

fn source(param: &Param) -> TokenStream {
    let source = format_ident!("{}", format!("{:?}", param.source));
    quote!(__jaxrs::ParamSource::#source)
}

/// Yields the argument's plain texts.
fn texts(argument: &Argument, param: &Param) -> TokenStream {
    let (ident, span, source) = (&argument.ident, argument.ty.span(), source(param));
    let value = match types::reference(&argument.ty) {
        Some(_) => quote!(&*#ident),
        None => quote!(&#ident),
    };
    let question = match (param.source, param.rules.separator) {
        (ParamSource::Path, None) => Ident::new("segment", span),
        _ => Ident::new("texts", span),
    };
    let texts = quote_spanned!(span=> __jaxrs::client::probe_of(#value).#question(#value));
    match param.rules.separator {
        Some(separator) => quote!(__jaxrs::client::separated(#source, #texts, #separator)),
        None if param.is_encoded => quote!(__jaxrs::client::decode(#source, #texts)),
        None => texts,
    }
}

fn entity_of(argument: &Argument, consumes: &MediaTypes) -> TokenStream {
    let (ident, value) = (&argument.ident, local("value"));
    let (values, ty) = match types::inside(&argument.ty, &["Option"]) {
        Some(inner) => (quote!(#ident), inner),
        None => (option(Some(ident)), &argument.ty),
    };
    let owning = types::reference(ty).map(|lent| match &lent.elem {
        ty if types::has_impl_trait(ty) => quote!(let #value = __jaxrs::client::own(#value);),
        ty => quote!(let #value = __jaxrs::client::own::<#ty, _>(#value);),
    });
    let erased = quote_spanned!(ty.span()=> __jaxrs::client::probe_of(&#value).entity(#value));
    let mut media_types = consumes.parsed().map(|(media_type, _)| media_type);
    let media_type = media_types.find(|media_type| media_type.is_concrete());
    let media_type = option(media_type.as_ref().map(|media_type| media_type.as_str()));
    quote!(.entity(#values.map(|#value| { #owning #erased }), #media_type))
}

/// The server's preference, `qs`, becomes the client's.
fn accept(produces: &MediaTypes) -> Option<TokenStream> {
    let ranges = produces.parsed().map(|(media_type, qs)| match qs {
        1000 => media_type.to_string(),
        _ => format!("{media_type};q={}", f64::from(qs) / 1000.0),
    });
    let ranges = ranges.collect::<Vec<_>>().join(", ");
    let media_types: Vec<_> = produces
        .parsed()
        .map(|(media_type, _)| media_type)
        .collect();
    let only = option(match &media_types[..] {
        [only] if only.is_concrete() => Some(only.as_str()),
        _ => None,
    });
    (!ranges.is_empty()).then(|| quote!(.accept(#ranges, #only)))
}

fn declared<'a>(own: &'a MediaTypes, inherited: &'a MediaTypes) -> &'a MediaTypes {
    if own.literals.is_empty() {
        inherited
    } else {
        own
    }
}
