//! An OpenAPI 3.1 document made from an application's model, and a page to read and try it.
//!
//! Enable the `openapi` feature of `jaxrs`, which re-exports this crate as `jaxrs::openapi`.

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

// Compiled here because its example needs schemars, which the facade does not depend on.
#[cfg(doctest)]
#[doc = include_str!("../../docs/openapi.md")]
struct Manual;
