//! Generates the proxy: a struct that wraps a `Target` and implements the trait. Each method passes
//! its arguments to jaxrs-client's glue.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Ident, ItemTrait};

use super::Shared;
use super::argument::Argument;
use super::method::Method;
use crate::attributes::ParamSource;
use crate::output::{CratePath, local};
use crate::traits::suffixed_name;
use crate::{request, types};

pub(super) fn proxy(item: &ItemTrait, krate: &CratePath) -> TokenStream {
    let (visibility, name) = (&item.vis, suffixed_name(item, "Client"));
    let docs = format!(
        "A proxy that implements [`{}`] by sending HTTP requests.",
        item.ident.unraw()
    );
    let target = quote!(#krate::client::Target);
    quote! {
        #[doc = #docs]
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        #visibility struct #name(#target);

        impl #name {
            /// Creates a proxy for the server at `base`. Each request appends its path to the URI
            /// of `base`, and carries the headers that are set on `base`.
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
    let (name, proxy) = (&item.ident, suffixed_name(item, "Client"));
    let methods = methods.iter().map(|method| {
        let (conditions, signature, body) = (&method.conditions, &method.signature, body(method));
        quote!(#conditions #signature { #body })
    });
    quote!(#[allow(unused_variables)] impl #name for #proxy { #(#methods)* })
}

/// The method body to use after an error, so that code which calls the proxy gets no further
/// errors.
pub(super) fn stub(method: &Method) -> TokenStream {
    match method.is_async {
        true => quote!(::core::future::pending()),
        false => quote!(::core::unreachable!()),
    }
}

/// The real method body. It sends the request or, for a locator, returns the next proxy.
pub(super) fn call(method: &Method, shared: &Shared) -> TokenStream {
    let this = method.signature.receiver().map(|this| this.self_token);
    let template = method.route.as_ref().map(|route| &route.template);
    let path = request::path(shared.template.as_ref(), template);
    let params: Vec<_> = method.arguments.iter().filter_map(param).collect();
    let start = request::start(quote!(&#this.0), path, &params);
    let (call, returns) = (local("call"), &method.returns);
    let Some(verb) = method.verb() else {
        return quote!(#start.locate::<#returns>());
    };
    let accept = request::accept(method.produces.or(&shared.produces));
    let consumes = method.consumes.or(&shared.consumes);
    let entity = (method.arguments.iter())
        .find(|argument| argument.is_entity())
        .map(|argument| request::entity(&argument.ident, &argument.ty, consumes));
    let finish = request::finish(quote!(#call.method(#verb) #accept #entity), returns);
    quote!(let #call = #start; #finish)
}

/// The call that adds `argument` to the request's parameters, or `None` for the entity. A proxy's
/// argument types are not a server's and may be generic, so a probe picks how to write each one.
fn param(argument: &Argument) -> Option<TokenStream> {
    let (ident, span) = (&argument.ident, argument.ty.span());
    let value = match types::reference(&argument.ty) {
        Some(_) => quote_spanned!(span=> &*#ident),
        None => quote_spanned!(span=> &#ident),
    };
    if argument.is_bean() {
        return Some(quote_spanned!(span=> .bean(#value)));
    }
    let param = argument.binding.param()?;
    let conversion = match (param.source, param.rules.separator) {
        (ParamSource::Path, None) => Ident::new("segment", span),
        _ => Ident::new("texts", span),
    };
    let texts = quote_spanned!(span=> __jaxrs::client::probe_of(#value).#conversion(#value));
    Some(request::add_param(param, texts))
}
