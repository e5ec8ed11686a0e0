//! Generates `NameServer<T>`: a resource whose glue calls the trait's implementation `T` directly.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{TraitItem, TraitItemFn, Type, parse_quote};

use super::{Api, opaque};
use crate::attributes::{ParamSource, Template, conditions};
use crate::links::link_function;
use crate::output::{CratePath, local, location};
use crate::resource::callee::Receiver;
use crate::resource::method::Method;
use crate::resource::{Resource, expand, links};
use crate::types;

pub(super) fn declaration(api: &Api, krate: &CratePath) -> TokenStream {
    let (visibility, server) = (&api.item.vis, &api.server);
    let docs = format!(
        "The resource that serves an implementation `T` of [`trait@{}`].\n\n\
         Typed links use this type without a `T`, so they work with any implementation.",
        api.item.ident.unraw()
    );
    quote! {
        #[doc = #docs]
        #[allow(dead_code)]
        #visibility struct #server<T = ()>(#krate::__private::Held<T>);
    }
}

pub(super) fn implementation(
    api: &Api,
    resource: &mut Resource,
    is_error_free: bool,
) -> TokenStream {
    let (name, server) = (&api.item.ident, &api.server);
    let links = expand::links_and_checks(resource);
    let root = (api.template.as_ref()).map(|template| root(api, template, resource));
    let constructors = constructors(api, resource);
    let unimplemented = is_error_free.then(|| unimplemented(api, &resource.methods));

    resource.self_ty = syn::parse_quote_spanned!(name.span()=> #server<__T>);
    resource.generics = parse_quote!(<__T: #name>);
    let path = format!("::{}", name.unraw());
    let declaration = quote!(__jaxrs::ApiDecl::of::<__T>(
        ::core::concat!(::core::module_path!(), #path)
    ));
    let served = expand::implementation(resource, quote!(#server), Some(declaration));
    quote! {
        impl __jaxrs::Linkable for #server {
            type Links = links_of<Self>;
        }

        #served
        #links
        #root
        #constructors
        #unimplemented
    }
}

fn constructors(api: &Api, resource: &Resource) -> TokenStream {
    let (visibility, name, server) = (&api.item.vis, &api.item.ident, &api.server);
    let [value, formatter] = ["implementation", "formatter"].map(local);
    let needs_arc = (resource.methods.iter()).any(|method| method.receiver == Receiver::Shared);
    let held = match needs_arc {
        true => quote!(__jaxrs::Held::Shared(::std::sync::Arc::new(implementation))),
        false => quote!(__jaxrs::Held::Owned(implementation)),
    };
    let text = server.to_string();
    quote! {
        impl<__T: #name> #server<__T> {
            /// Creates a server that owns `implementation`.
            #visibility fn new(implementation: __T) -> Self {
                Self(#held)
            }

            /// Creates a server that shares `implementation` with other code.
            #visibility fn shared(implementation: ::std::sync::Arc<__T>) -> Self {
                Self(__jaxrs::Held::Shared(implementation))
            }
        }

        impl<__T: #name> __jaxrs::Serves<__T> for #server {
            type Server = #server<__T>;

            fn serve(#value: __T) -> #server<__T> {
                #server::new(#value)
            }

            fn share(#value: ::std::sync::Arc<__T>) -> #server<__T> {
                #server::shared(#value)
            }
        }

        impl<__T: #name> ::core::ops::Deref for #server<__T> {
            type Target = __T;

            fn deref(&self) -> &__T {
                self.0.get()
            }
        }

        impl<__T> ::core::fmt::Debug for #server<__T> {
            fn fmt(&self, #formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #formatter.debug_struct(#text).finish_non_exhaustive()
            }
        }
    }
}

/// Makes the server a root resource, with the same items that `#[jaxrs::path]` generates for a
/// struct.
fn root(api: &Api, template: &Template, resource: &Resource) -> TokenStream {
    let (visibility, name, server) = (&api.item.vis, &api.item.ident, &api.server);
    let start = quote!(&::core::default::Default::default());
    let (arguments, link) = link_function(start, template, |variable| {
        let mut arguments = resource.methods.iter().flat_map(|method| &method.arguments);
        let typed = arguments.find(|argument| {
            let param = argument.binding.param_from(ParamSource::Path);
            param.is_some_and(|param| param.name.value() == variable)
        });
        links::link_type(typed?, resource)
    });
    let (text, variables) = (&template.text, template.variables_constant());
    let (binder, location, server_name) =
        (local("binder"), location(name.span()), server.to_string());
    quote! {
        const _: () = {
            static __LINKS: __jaxrs::LinkTable = __jaxrs::LinkTable::new(&[(#text, true)]);

            impl #server {
                #variables

                /// Returns a typed link to this API.
                #visibility fn uri(#arguments) -> __jaxrs::Ref<Self> {
                    #link
                }
            }
        };

        impl<__T: #name> __jaxrs::RootResource for #server<__T> {
            const ROOT: __jaxrs::RootDecl = __jaxrs::RootDecl {
                template: #text,
                docs: "",
                location: #location,
                is_per_request: false,
                is_deprecated: false,
            };

            fn factory(#binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Factory<Self> {
                #binder.needs_instance(#server_name)
            }
        }
    }
}

/// Implements the trait for `Unimplemented`, so that the OpenAPI document can be built without a
/// real implementation. jaxrs never calls these methods.
fn unimplemented(api: &Api, methods: &[Method]) -> TokenStream {
    let (visibility, name, server) = (&api.item.vis, &api.item.ident, &api.server);
    // `for<'__a>` makes rustc check the bound only where this impl is used, as in a call of
    // `unimplemented()`. A supertrait that `Unimplemented` lacks is otherwise not an error.
    let supertraits = &api.supertraits;
    let clause = (!supertraits.is_empty())
        .then(|| quote!(where for<'__a> __jaxrs::Unimplemented: #(#supertraits)+*));
    let members = api.item.items.iter().filter_map(|member| match member {
        TraitItem::Fn(function) if function.default.is_none() => {
            let conditions = conditions(&function.attrs).to_string();
            let is_same_method = |method: &&Method| {
                method.name == function.sig.ident && method.conditions.to_string() == conditions
            };
            Some(stub(function, methods.iter().find(is_same_method)?))
        }
        TraitItem::Type(alias) => {
            let (conditions, name) = (conditions(&alias.attrs), &alias.ident);
            let placeholder = opaque::returned_as(name, methods)?.placeholder();
            Some(quote!(#conditions type #name = #placeholder;))
        }
        _ => None,
    });
    quote! {
        #[allow(refining_impl_trait, unused_variables)]
        #[doc(hidden)]
        impl #name for __jaxrs::Unimplemented #clause {
            #(#members)*
        }

        impl #server {
            /// Creates a server with no implementation, for generating the OpenAPI document from
            /// the trait alone. It needs nothing injected, and its routes answer 501.
            #visibility fn unimplemented() -> #server<impl #name> #clause {
                #server::new(<__jaxrs::Unimplemented as ::core::default::Default>::default())
            }
        }
    }
}

fn stub(function: &TraitItemFn, method: &Method) -> TokenStream {
    struct ImplTraitReplacer(Type);

    impl VisitMut for ImplTraitReplacer {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::ImplTrait(_) if !types::is_impl_future(ty) => *ty = self.0.clone(),
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }
    }

    let (conditions, mut signature) = (&method.conditions, function.sig.clone());
    if let Some(opaque) = method.opaque() {
        ImplTraitReplacer(opaque.placeholder()).visit_return_type_mut(&mut signature.output);
    }
    let body = match method.is_async {
        true => quote!(::core::future::pending()),
        false => quote!(::core::unimplemented!()),
    };
    quote!(#conditions #signature { #body })
}
