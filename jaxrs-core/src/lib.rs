//! The runtime of jaxrs: everything between an `http::Request` and a resource method.
//!
//! Applications should depend on the `jaxrs` crate, which re-exports this crate's API together with
//! the macros and the server, and has the manual.
//!
//! An [`ApplicationBuilder`] collects resources and [providers](provider), checks them, and builds an
//! [`Application`]. The application matches each request to a method, reads the method's arguments,
//! and writes its result as a response. Its [`model`] describes the routes to tools such as the
//! OpenAPI generator. This crate has no server, and depends on neither hyper nor axum.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod application;
pub mod body;
mod build;
pub mod context;
mod entity;
mod error;
mod formats;
#[doc(hidden)]
pub mod glue;
pub mod headers;
mod limits;
mod link;
mod load;
mod log;
mod media;
pub mod model;
#[cfg(feature = "multipart")]
pub mod multipart;
mod observe;
mod param;
mod pipeline;
pub mod provider;
mod resource;
mod response;
mod routing;
mod scoped;
pub mod security;
#[doc(hidden)]
pub mod spi;
pub mod sse;
mod throttle;
mod util;
mod workers;

pub use application::{Application, BuildError};
pub use build::{ApplicationBuilder, Feature};
pub use context::RequestContext;
pub use entity::{Entity, EntityType, IntoEntity, Patch};
pub use error::{Error, ErrorResponse, HttpError, Problem, Result, Violation};
pub use jaxrs_syntax::{MediaType, MediaTypeError, MultiMap};
pub use limits::Limits;
pub use link::Ref;
pub use resource::{BeanParam, Resource, RootResource, SubResource};
pub use response::Response;

/// Types that parse and build URIs, and links to resources.
pub mod uri {
    pub use jaxrs_syntax::{
        Decode, PathSegment, UriBuilder, UriComponent, UriError, UriReference, UriTemplate, UriText,
    };

    pub use crate::link::{Link, LinkError, LinkTarget, Linkable};
}

/// Supertraits that no other crate can implement, so that a sealed trait can gain methods.
mod sealed {
    pub trait Sealed {}

    pub trait Routed {
        fn routing(&self) -> &crate::context::UriRoutingContext;
    }
}
