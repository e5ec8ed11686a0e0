//! Generates `NameClient`. It has a method for each method of the trait, without the arguments that
//! only a server can supply.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Generics, Ident, Type, parse_quote};

use super::{Api, reply};
use crate::attributes::{ParamSource, Source};
use crate::links::argument_name;
use crate::output::{CratePath, local};
use crate::request::{self, SentValue};
use crate::resource::Resource;
use crate::resource::argument::Argument;
use crate::resource::method::Method;
use crate::types;

/// The methods that every client has. The trait cannot use these names.
pub(super) const OWN_METHODS: &[&str] = &["new", "with_path_param"];

pub(super) fn declaration(api: &Api, krate: &CratePath) -> TokenStream {
    let (visibility, client) = (&api.item.vis, &api.client);
    let docs = format!(
        "An HTTP client for a server that implements [`trait@{}`].",
        api.item.ident.unraw()
    );
    quote! {
        #krate::__private::if_client! {
            #[doc = #docs]
            #[derive(::core::clone::Clone, ::core::fmt::Debug)]
            #[allow(dead_code)]
            #visibility struct #client {
                base: #krate::client::Target,
                /// Whether a locator returned this client. If so, `base` replaces the trait's path.
                is_located: ::core::primitive::bool,
            }
        }
    }
}

pub(super) fn implementation(api: &Api, resource: &Resource) -> TokenStream {
    let (visibility, server, client) = (&api.item.vis, &api.server, &api.client);
    // rustc already reports a method that is defined twice. Skip the second to avoid another error.
    let mut defined = BTreeSet::new();
    let methods = (resource.methods.iter())
        .filter(|method| !OWN_METHODS.iter().any(|own| method.name == own))
        .filter(|method| defined.insert((method.name.unraw(), method.conditions.to_string())));
    let (methods, checks): (Vec<_>, Vec<_>) = methods.map(|one| method(api, resource, one)).unzip();
    quote! {
        impl #client {
            /// Creates a client for the server at `base`. Each request appends its path to the URI
            /// of `base`, and carries the headers that are set on `base`.
            #visibility fn new(base: __jaxrs::client::Target) -> Self {
                Self { base, is_located: false }
            }

            /// Sets the path variable `name`, for every method that has no argument for it.
            #[must_use]
            #visibility fn with_path_param(self, name: &::core::primitive::str, value: impl ::core::fmt::Display) -> Self {
                Self { base: __jaxrs::client::with_path_param(self.base, name, value), ..self }
            }

            #(#methods)*
        }

        impl __jaxrs::client::Proxy for #client {
            fn at(base: __jaxrs::client::Target) -> Self {
                Self { base, is_located: true }
            }
        }

        impl __jaxrs::client::HasClient for #server {
            type Client = #client;
        }

        #(#checks)*
    }
}

/// The arguments of a client method, and the code that sends them.
#[derive(Default)]
struct Inputs {
    declarations: Vec<TokenStream>,
    /// Type parameters, used in place of `impl Trait` because the future's `use<..>` must list
    /// them.
    generics: Vec<Ident>,
    bounds: Vec<TokenStream>,
    params: Vec<TokenStream>,
    entity: Option<(Ident, Type)>,
}

/// Generates the client method, and the compile-time assertions that go outside the `impl`.
fn method(api: &Api, resource: &Resource, method: &Method) -> (TokenStream, TokenStream) {
    let (visibility, name, conditions) = (&api.item.vis, &method.name, &method.conditions);
    let Inputs {
        declarations,
        generics,
        bounds,
        params,
        entity,
    } = Inputs::of(api, method);
    let own = request::path(None, Some(&method.route.template));
    let path = match &api.template {
        Some(outer) => {
            let whole = request::path(Some(outer), Some(&method.route.template));
            quote!(if self.is_located #own else #whole)
        }
        None => own,
    };
    let start = request::start(quote!(&self.base), path, &params);

    let mut checks = Vec::new();
    let (output, body, stub) = match &method.route.verb {
        None => {
            let output = match method.opaque().and_then(|opaque| opaque.server()) {
                Some(server) => quote!(<#server as __jaxrs::client::HasClient>::Client),
                None => quote!(__jaxrs::client::Target),
            };
            (output, quote!(#start.locate()), quote!(__jaxrs::never()))
        }
        Some(verb) => {
            let (call, verb, shared) = (local("call"), &verb.name, &resource.common);
            let value = reply::received_type(&method.returns, &mut checks);
            let returns: Type =
                parse_quote!(::core::result::Result<#value, __jaxrs::client::ClientError>);
            let accept = request::accept(method.common.produces.or(&shared.produces));
            let consumes = method.common.consumes.or(&shared.consumes);
            let entity = entity.map(|(ident, ty)| request::entity(&ident, &ty, consumes));
            let finish = request::finish(
                quote!(#call.method(#verb).refuse_errors() #accept #entity),
                &returns,
            );
            (
                quote!(impl ::core::future::Future<Output = #returns> + ::core::marker::Send + use<#(#generics),*>),
                quote!(let #call = #start; #finish),
                quote!(::core::future::pending()),
            )
        }
    };
    // After an error, emit the method with a stub body, so that its callers get no further errors.
    let body = if method.is_error_free { body } else { stub };
    let docs = format!(
        "{} [`{}::{}`].",
        if method.is_locator() {
            "Returns a client for the sub-resource of the locator"
        } else {
            "Sends a request to"
        },
        api.item.ident.unraw(),
        name.unraw()
    );
    let deprecated = method.is_deprecated.then(|| quote!(#[deprecated]));
    let function = quote! {
        #conditions
        #[doc = #docs]
        #deprecated
        #[allow(unused_variables)]
        #visibility fn #name<#(#generics),*>(&self, #(#declarations),*) -> #output where #(#bounds,)* {
            #body
        }
    };
    (function, quote!(#(#conditions #checks)*))
}

impl Inputs {
    fn of(api: &Api, method: &Method) -> Self {
        let mut inputs = Self::default();
        let own = &method.route.template;
        let is_taken = |variable: &str| {
            method.arguments.iter().any(|argument| {
                // A bean may supply the variable, but the macro cannot see the bean's fields.
                matches!(argument.binding.source, Source::Bean)
                    || variable_of(argument).is_some_and(|name| name == variable)
            })
        };
        for variable in own.variables.iter().filter(|variable| !is_taken(variable)) {
            inputs.variable(variable);
        }
        for argument in &method.arguments {
            // Skip a path parameter that neither template declares. It belongs to an earlier
            // locator, so its value is already in the client's URI.
            let is_in_path = variable_of(argument).is_none_or(|name| {
                api.template
                    .iter()
                    .chain([own])
                    .any(|template| template.declares(&name))
            });
            if is_in_path {
                inputs.argument(argument);
            }
        }
        inputs
    }

    fn generic(&mut self, bound: TokenStream) -> Type {
        let name = format_ident!("__A{}", self.generics.len(), span = Span::call_site());
        self.bounds.push(quote!(#name: #bound));
        self.generics.push(name.clone());
        parse_quote!(#name)
    }

    fn unnamed(&self) -> Ident {
        local(&format!("argument{}", self.declarations.len()))
    }

    /// Adds an argument for a template variable that the trait's method does not take.
    fn variable(&mut self, name: &str) {
        let ident = argument_name(name).unwrap_or_else(|| self.unnamed());
        let ty = self.generic(quote!(::core::fmt::Display));
        self.declarations.push(quote!(#ident: #ty));
        let texts = quote!(__jaxrs::client::ParamText::<false>::texts(&#ident));
        self.params
            .push(quote!(.add(__jaxrs::ParamSource::Path, #name, #texts)));
    }

    fn argument(&mut self, argument: &Argument) {
        let ident = argument.ident.clone().unwrap_or_else(|| self.unnamed());
        let mut ty = types::with_elided_lifetimes(&argument.written);
        if argument.is_entity() {
            ty = self.entity_type(ty);
            self.entity = Some((ident.clone(), ty.clone()));
        } else if let Some(sent) = SentValue::new(
            &argument.binding,
            quote!(&#ident),
            &ty,
            &Generics::default(),
        ) {
            self.params.push(sent.call);
            self.bounds.extend(sent.bound);
        } else {
            return;
        }
        self.declarations.push(quote!(#ident: #ty));
    }

    /// The type of the client's entity argument, when the server's entity has type `ty`.
    fn entity_type(&mut self, ty: Type) -> Type {
        if let Some(inner) = types::inside(&ty, &["Option"]) {
            let inner = self.entity_type(inner.clone());
            return parse_quote!(::core::option::Option<#inner>);
        }
        if let Some(reference) = types::reference(&ty) {
            // The request owns a clone of the borrowed entity.
            let cloned = types::item(&reference.elem).unwrap_or(&reference.elem);
            if types::name(cloned) != "str" {
                self.bounds
                    .push(quote!(for<'__a> #cloned: ::core::clone::Clone));
            }
            return ty;
        }
        match (types::name(&ty).as_str(), types::first_argument(&ty)) {
            ("Json", Some(value)) => value.clone(),
            ("Form", Some(_)) | ("BodyInput" | "BlockingInput" | "Multipart" | "TempFile", _) => {
                self.generic(quote!(__jaxrs::client::IntoRequestEntity))
            }
            _ => ty,
        }
    }
}

fn variable_of(argument: &Argument) -> Option<String> {
    let param = argument.binding.param_from(ParamSource::Path)?;
    Some(param.name.value())
}
