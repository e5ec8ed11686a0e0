//! Generates `links_of<R>`, the struct that a `Ref<R>` dereferences to. It has a link function for
//! each method of the resource.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::Ident;
use syn::ext::IdentExt;

use super::Resource;
use super::argument::Argument;
use super::callee::Callee;
use super::method::Method;
use crate::attributes::ParamSource;
use crate::links::{LinkArgument, LinkType, link_function};
use crate::output::local;
use crate::types;

pub(super) fn links(resource: &Resource) -> TokenStream {
    let Resource {
        self_ty, methods, ..
    } = resource;
    let (impl_generics, _, where_clause) = resource.generics.split_for_impl();
    let entries = methods.iter().map(|method| {
        let (conditions, template, is_locator) = (
            &method.conditions,
            &method.route.template.text,
            method.is_locator(),
        );
        quote!(#conditions (#template, #is_locator))
    });
    // rustc already reports a method that is defined twice. Skip its second link to avoid another
    // error.
    let mut defined = BTreeSet::new();
    let (functions, structs): (Vec<_>, Vec<_>) = methods
        .iter()
        .filter(|method| defined.insert((method.name.unraw(), method.conditions.to_string())))
        .map(|method| link(resource, method))
        .unzip();
    let declaration = link_struct(&format_ident!("links_of"), &TokenStream::new());
    quote! {
        static __LINKS: __jaxrs::LinkTable = __jaxrs::LinkTable::new(&[#(#entries),*]);

        #declaration

        impl #impl_generics links_of<#self_ty> #where_clause {
            #(#functions)*
        }

        #(#structs)*
    }
}

/// Declares a struct that holds a link. Its name appears in compiler messages, and is lower case so
/// that it cannot clash with the user's types.
fn link_struct(name: &Ident, conditions: &TokenStream) -> TokenStream {
    quote! {
        #conditions
        #[doc(hidden)]
        pub struct #name<R>(__jaxrs::LinkPath, ::core::marker::PhantomData<fn() -> R>);

        #conditions
        __jaxrs::links!(#name);
    }
}

/// Generates the link function for `method`, and the struct with its setters, if it has any.
fn link(resource: &Resource, method: &Method) -> (TokenStream, Option<TokenStream>) {
    let Resource { self_ty, .. } = resource;
    let Method {
        callee: Callee { name, returns, .. },
        conditions,
        ..
    } = method;
    let (arguments, body) = link_function(quote!(&self.0), &method.route.template, |variable| {
        let is_variable = |argument: &&Argument| {
            argument
                .binding
                .param_from(ParamSource::Path)
                .is_some_and(|param| param.name.value() == variable)
        };
        link_type(method.arguments.iter().find(is_variable)?, resource)
    });
    let target = format_ident!("link_to_{name}", name = name, span = Span::call_site());
    let setters = setters(resource, method, &target);
    let (generics, target, bound) = match &setters {
        _ if method.is_locator() && !types::has_impl_trait(returns) => {
            let returns = types::without_self(returns, self_ty);
            (
                quote!(<__Target: __jaxrs::Linkable>),
                quote!(__Target),
                quote!(where #returns: __jaxrs::Locates<__Target>),
            )
        }
        Some(_) => (quote!(), quote!(#target<#self_ty>), quote!()),
        None => (quote!(), quote!(()), quote!()),
    };
    let docs = format!("Returns a typed link to the method `{name}`.");
    let function = quote! {
        #conditions
        #[doc = #docs]
        pub fn #name #generics(&self, #arguments) -> __jaxrs::Ref<#target> #bound {
            #body
        }
    };
    (function, setters)
}

pub(super) fn link_type(argument: &Argument, resource: &Resource) -> Option<LinkType> {
    let ty = types::without_self(&argument.ty, &resource.self_ty);
    Some(LinkType::of(
        argument.binding.param()?,
        &ty,
        &resource.generics,
    ))
}

/// Generates the struct `target`, with a setter for each query or matrix parameter of `method`.
/// Returns `None` if there are no setters, as for any locator.
fn setters(resource: &Resource, method: &Method, target: &Ident) -> Option<TokenStream> {
    let (self_ty, conditions) = (&resource.self_ty, &method.conditions);
    let setters = method
        .arguments
        .iter()
        .filter(|_| !method.is_locator())
        .filter_map(|argument| {
            let (ident, param) = (argument.ident.as_ref()?, argument.binding.param()?);
            let add = match param.source {
                ParamSource::Query => quote!(with_query),
                ParamSource::Matrix => quote!(with_matrix),
                _ => return None,
            };
            let LinkArgument { declaration, text } =
                link_type(argument, resource)?.single_argument(&local("value"));
            let name = &param.name;
            let (action, setting) = match param.rules.separator {
                Some(separator) => ("Adds a value to", quote!(Join(#separator))),
                None if types::is_collection(&argument.ty) => ("Adds a value to", quote!(Repeat)),
                None => ("Sets", quote!(Replace)),
            };
            let docs = format!("{action} the parameter `{}` in this link.", name.value());
            Some(quote! {
                #[doc = #docs]
                pub fn #ident(&self, #declaration) -> __jaxrs::Ref<Self> {
                    __jaxrs::#add(&self.0, #name, #text, __jaxrs::Setting::#setting)
                }
            })
        });
    let setters: Vec<_> = setters.collect();
    let (impl_generics, _, where_clause) = resource.generics.split_for_impl();
    let declaration = link_struct(target, conditions);
    (!setters.is_empty()).then(|| {
        quote! {
            #declaration

            #conditions
            impl #impl_generics #target<#self_ty> #where_clause {
                #(#setters)*
            }
        }
    })
}
