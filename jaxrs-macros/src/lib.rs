//! The procedural macros of jaxrs.
//!
//! Applications should depend on the `jaxrs` crate, which re-exports these macros and documents them.
//!
//! Each macro parses its item into a model, validates the model, and expands it into `const` data
//! and calls to `jaxrs_core::glue`. A macro reports all the mistakes that it finds, and still emits
//! the item, so that an editor's completion keeps working.

#![allow(missing_docs)]

mod attributes;
mod client;
mod error_response;
mod errors;
mod links;
mod manual;
mod misplaced;
mod output;
mod request;
mod resource;
mod structs;
#[cfg(test)]
mod tests;
mod traits;
mod types;

use proc_macro::TokenStream;

#[proc_macro_attribute]
pub fn path(args: TokenStream, item: TokenStream) -> TokenStream {
    structs::root(args.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn resource(args: TokenStream, item: TokenStream) -> TokenStream {
    resource::resource(args.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn api(args: TokenStream, item: TokenStream) -> TokenStream {
    resource::api(args.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn request_scoped(args: TokenStream, item: TokenStream) -> TokenStream {
    resource::request_scoped(args.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn provider(args: TokenStream, item: TokenStream) -> TokenStream {
    structs::provider(args.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn client(args: TokenStream, item: TokenStream) -> TokenStream {
    client::client(args.into(), item.into()).into()
}

#[proc_macro_derive(
    BeanParam,
    attributes(
        path_param,
        query_param,
        matrix_param,
        header_param,
        cookie_param,
        form_param,
        bean_param,
        context,
        principal,
        inject,
        valid,
        jaxrs
    )
)]
pub fn bean_param_derive(item: TokenStream) -> TokenStream {
    structs::bean(item.into()).into()
}

#[proc_macro_derive(ErrorResponse, attributes(status, jaxrs))]
pub fn error_response_derive(item: TokenStream) -> TokenStream {
    error_response::derive(item.into()).into()
}

/// Builds the `jaxrs` crate's own documentation. It is outside the semver promise.
#[doc(hidden)]
#[proc_macro]
pub fn __manual_page(name: TokenStream) -> TokenStream {
    manual::page(name.into()).into()
}

/// The enclosing macro reads and removes these attributes, so they expand only when misplaced.
macro_rules! markers {
    ($($name:ident)*) => {$(
        #[proc_macro_attribute]
        pub fn $name(args: TokenStream, item: TokenStream) -> TokenStream {
            misplaced::marker(stringify!($name), args.into(), item.into()).into()
        }
    )*};
}

markers! {
    get post put patch delete head options method
    produces consumes name_binding annotate body_limit blocking status timeout run_to_completion
    roles_allowed permit_all deny_all
}
