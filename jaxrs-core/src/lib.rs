//! The resource model, provider traits and request pipeline of jaxrs, on `http` and `http-body`.
//!
//! Depend on the `jaxrs` crate, which re-exports what is meant for users.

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

/// URIs: taking them apart, putting them together, and linking to them.
pub mod uri {
    pub use jaxrs_syntax::{
        Decode, PathSegment, UriBuilder, UriComponent, UriError, UriReference, UriTemplate, UriText,
    };

    pub use crate::link::{Link, LinkError, LinkTarget, Linkable};
}

/// Keeps traits open to new methods: no other crate can implement them.
mod sealed {
    pub trait Sealed {}

    pub trait Routed {
        fn routing(&self) -> &crate::context::UriRoutingContext;
    }
}
