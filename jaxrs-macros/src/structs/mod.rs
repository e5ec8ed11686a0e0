//! The macros for structs. Each generates a factory that builds the struct from its fields.

mod bean;
mod fields;
mod provider;
mod root;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Ident};

pub(crate) use self::bean::bean;
pub(crate) use self::provider::provider;
pub(crate) use self::root::root;
use crate::attributes::Markers;
use crate::errors::Errors;
use crate::output::{CratePath, local, location};

/// Extracts the markers of a struct. `#[status]` stays, because the struct may derive
/// `ErrorResponse`.
fn struct_markers(
    attributes: &mut Vec<Attribute>,
    krate: &CratePath,
    errors: &mut Errors,
) -> Markers {
    let mut markers = Markers::extract(attributes, krate, errors);
    markers.restore(&["status"], attributes);
    markers
}

/// Generates the entry that lets `.discover(..)` find the type `name`. `register` is the builder
/// method that adds the type to the application.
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
