//! Describes a jaxrs application as an OpenAPI 3.1 document.
//!
//! Applications should depend on the `jaxrs` crate with the feature `openapi`, which re-exports this
//! crate as `jaxrs::openapi` and has the manual.
//!
//! [`OpenApi`] generates the document from the application's routes, types and doc comments, and is
//! also a resource that serves the document. [`DocsPage`] serves Swagger UI, where people can read
//! and try the API. [`Operation`] adds the details that cannot be inferred from a method.

mod annotation;
mod api;
mod check;
mod document;
mod facade;
mod feature;
mod page;

pub use annotation::Operation;
pub use api::OpenApi;
pub use check::DocumentCheck;
pub use feature::OpenApiFeature;
pub use page::DocsPage;

// This page's examples are tested here because they need schemars, which `jaxrs` does not depend on.
#[cfg(doctest)]
#[doc = include_str!("../../docs/openapi.md")]
struct Manual;
