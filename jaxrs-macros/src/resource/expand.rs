//! Generates the `Resource` impl, which describes the resource and its methods as `const` data.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::glue::Role;
use super::method::Method;
use super::{Resource, glue, links};
use crate::attributes::{Common, ParamSource};
use crate::output::{local, location, option};
use crate::types;

pub(super) fn resource(resource: &Resource) -> TokenStream {
    if resource.borrows {
        return TokenStream::new();
    }
    let implementation = implementation(resource, quote!(Self), None);
    let rest = links_and_checks(resource);
    quote!(#implementation #rest)
}

/// Generates the `Resource` impl and the glue for its methods. `linked` is the type that the link
/// functions are defined for. For an API trait, `api` is its `ApiDecl` expression.
pub(super) fn implementation(
    resource: &Resource,
    linked: TokenStream,
    api: Option<TokenStream>,
) -> TokenStream {
    let Resource {
        self_ty,
        generics,
        docs,
        common,
        is_deprecated,
        ..
    } = resource;
    let api = option(api);
    let (impl_generics, _, where_clause) = generics.split_for_impl();
    let (binder, location) = (local("binder"), location(self_ty.span()));
    let methods: Vec<&Method> = resource
        .methods
        .iter()
        .filter(|method| method.is_error_free)
        .collect();
    let conditions: Vec<_> = methods.iter().map(|method| &method.conditions).collect();
    let names: Vec<_> = (0..methods.len())
        .map(|at| format_ident!("__bind{at}"))
        .collect();
    let bodies = methods
        .iter()
        .map(|method| glue::handler(method, role(method, common)));
    let declarations = methods
        .iter()
        .zip(&names)
        .map(|(method, name)| declaration(method, name));
    let uri = match resource.has_own_uri {
        true => quote!(__jaxrs::OwnUri),
        false => quote!(__jaxrs::GeneratedUri),
    };
    // The glue's `Self: Resource` bound lets it assume `Send + Sync`. A type that lacks them is
    // then reported once, and not for each method.
    let predicates = where_clause
        .into_iter()
        .flat_map(|clause| &clause.predicates);
    quote! {
        trait __Glue {
            #(#conditions fn #names(#binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler;)*
        }

        impl #impl_generics __Glue for #self_ty where #(#predicates,)* for<'__a> Self: __jaxrs::Resource {
            #(#conditions fn #names(#binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Handler { #bodies })*
        }

        #[automatically_derived]
        impl #impl_generics __jaxrs::Resource for #self_ty #where_clause {
            type Links = links_of<#linked>;
            type Uri = #uri;

            const DECL: __jaxrs::ResourceDecl = __jaxrs::ResourceDecl {
                docs: #docs,
                location: #location,
                attributes: #common,
                is_deprecated: #is_deprecated,
                methods: &[#(#conditions #declarations),*],
                api: #api,
            };
        }
    }
}

pub(super) fn links_and_checks(resource: &Resource) -> TokenStream {
    let links = links::links(resource);
    let checks = (resource.methods.iter())
        .filter(|method| method.is_error_free && resource.generics.params.is_empty())
        .map(|method| check_variables(resource, method));
    quote!(#links #(#checks)*)
}

fn role(method: &Method, shared: &Common) -> Role {
    let marks = [&method.common, shared].map(|common| common.run_to_completion.is_some());
    match method.is_locator() {
        true => Role::Locator,
        false => Role::Method {
            runs_to_completion: marks.contains(&true),
        },
    }
}

fn declaration(method: &Method, glue: &syn::Ident) -> TokenStream {
    let Method {
        docs,
        common,
        statuses,
        is_deprecated,
        route,
        ..
    } = method;
    let (name, location) = (
        method.name.unraw().to_string(),
        location(method.name.span()),
    );
    let (verb, template) = (
        option(route.verb.as_ref().map(|verb| &verb.name)),
        &route.template.text,
    );
    let entity = method
        .arguments
        .iter()
        .find(|argument| argument.is_entity());
    let annotate_entity = Common::annotator(entity.map_or(&[], |entity| &entity.annotations));
    quote! {
        __jaxrs::MethodDecl {
            name: #name,
            docs: #docs,
            location: #location,
            verb: #verb,
            template: #template,
            attributes: #common,
            annotate_entity: #annotate_entity,
            statuses: &[#(#statuses),*],
            is_deprecated: #is_deprecated,
            glue: <Self as __Glue>::#glue,
        }
    }
}

/// Generates a compile-time check for each path parameter that the method's template does not
/// declare. If the resource is a root, the root's template must declare the parameter, unless it is
/// an `Option`.
fn check_variables(Resource { self_ty, .. }: &Resource, method: &Method) -> TokenStream {
    let (conditions, template, message) =
        (&method.conditions, &method.route.template, local("message"));
    let own = &template.variables;
    let checks = method.arguments.iter().filter_map(|argument| {
        let name = &argument.binding.param_from(ParamSource::Path)?.name;
        let ty = types::without_self(&argument.ty, self_ty);
        let panic = quote_spanned!(name.span()=> ::core::panic!("{}", #message.as_str()));
        (!template.declares(&name.value())).then(|| {
            quote! {
                #conditions
                const _: () = {
                    use __jaxrs::{NotARoot as _, NotAnOption as _};
                    if let ::core::option::Option::Some(#message) = __jaxrs::missing_variable(
                        #name,
                        __jaxrs::IsOption::<#ty>::IS_OPTION,
                        <#self_ty>::__JAXRS_VARIABLES,
                        &[#(#own),*],
                    ) {
                        #panic
                    }
                };
            }
        })
    });
    checks.collect()
}
