//! The struct that a `Ref` to the resource dereferences to, with a link for each method.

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
use crate::links::{LinkArgument, LinkType, follow};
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
    // rustc reports a name that is defined twice, and need not do so again for its link.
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

/// Its name shows in the compiler's messages, and is in lower case to keep clear of the user's types.
fn link_struct(name: &Ident, conditions: &TokenStream) -> TokenStream {
    quote! {
        #conditions
        #[doc(hidden)]
        pub struct #name<R>(__jaxrs::LinkPath, ::core::marker::PhantomData<fn() -> R>);

        #conditions
        __jaxrs::links!(#name);
    }
}

/// The function that links to `method`, and the struct of its setters if it has any.
fn link(resource: &Resource, method: &Method) -> (TokenStream, Option<TokenStream>) {
    let Resource { self_ty, .. } = resource;
    let Method {
        callee: Callee { name, returns, .. },
        conditions,
        ..
    } = method;
    let (arguments, body) = follow(quote!(&self.0), &method.route.template, |variable| {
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
    let docs = format!("A link to `{name}`.");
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
                link_type(argument, resource)?.one(&local("value"));
            let name = &param.name;
            let (action, setting) = match param.rules.separator {
                Some(separator) => ("Adds a value to", quote!(Join(#separator))),
                None if types::is_collection(&argument.ty) => ("Adds a value to", quote!(Repeat)),
                None => ("Sets", quote!(Replace)),
            };
            let docs = format!("{action} the parameter `{}`.", name.value());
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
