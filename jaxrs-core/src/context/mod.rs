//! What a method or provider can know about the request that it serves.
//!
//! `#[context]` gives an argument any of these:
//!
//! | Borrowed | Owned: for fields, streams and `#[blocking]` methods too |
//! |---|---|
//! | `&RequestContext` | [`UriRoutingContext`] |
//! | `&dyn` [`UriInfo`], [`ExtendedUriInfo`], [`ResourceInfo`], [`RoutingContext`] | [`ResourceContext`] |
//! | `&dyn` [`MessageBodyWorkers`](crate::provider::MessageBodyWorkers) | [`SecurityContext`](crate::security::SecurityContext) |
//! | `&HeaderMap`, `&Extensions`, `&Application` | `HeaderMap`, `Method`, `Application`, [`RawBody`] |
//!
//! It also gives a value of your own that is [made for the request](RequestScoped). With the
//! `axum-08` feature, an argument can be any of axum's extractors.

pub(crate) mod arrival;
mod conditional;
pub(crate) mod connection;
mod deadline;
mod links;
mod match_error;
mod matches;
mod negotiation;
mod raw_body;
mod request;
mod request_body;
mod resource_context;
mod routing_context;
mod target;
mod traits;
mod views;

pub(crate) use deadline::Deadline;
pub(crate) use links::{with_links, with_links_async};
pub use match_error::{MatchError, MatchErrorKind};
pub use matches::{MatchResult, MatchedResource, RuntimeResource};
pub use raw_body::RawBody;
pub use request::RequestContext;
pub(crate) use request_body::{Form, LoadedForm};
pub use resource_context::{Matched, MatchedRequest, ResourceContext};
pub(crate) use routing_context::Hop;
pub use routing_context::UriRoutingContext;
pub use traits::{ExtendedUriInfo, ResourceInfo, RoutingContext, UriInfo};

pub use crate::observe::MatchedRoute;
pub use crate::scoped::{Outcome, RequestScoped, Scoped};
