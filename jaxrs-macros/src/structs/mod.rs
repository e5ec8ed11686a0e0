//! The macros that go on a struct, and build it from its fields.

mod bean;
mod fields;
mod provider;
mod root;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

pub(crate) use self::bean::bean;
pub(crate) use self::provider::provider;
pub(crate) use self::root::root;
use crate::output::{local, location};

/// Lets `.discover(..)` find `name`, and pass it to the builder's method `register`.
fn announce(name: &Ident, register: TokenStream) -> TokenStream {
    let (builder, location) = (local("builder"), location(name.span()));
    quote! {
        __jaxrs::announce!(__jaxrs::Discoverable {
            module: ::core::module_path!(),
            location: #location,
            register: |#builder| #builder.#register::<#name>(),
        });
    }
}
