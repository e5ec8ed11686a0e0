//! Information about the current request, for resource methods and providers.
//!
//! Mark a method's argument with `#[context]` to receive one of the types below.
//!
//! These are borrowed from the request:
//!
//! - `&`[`RequestContext`]
//! - `&dyn` [`UriInfo`], [`ExtendedUriInfo`], [`ResourceInfo`] or [`RoutingContext`]
//! - `&dyn` [`MessageBodyWorkers`](crate::provider::MessageBodyWorkers)
//! - `&HeaderMap`, `&Extensions` and `&Application`
//!
//! These are owned, so they also work in fields, streams and `#[blocking]` methods:
//!
//! - [`UriRoutingContext`], [`ResourceContext`] and
//!   [`SecurityContext`](crate::security::SecurityContext)
//! - `HeaderMap`, `Method`, `Application` and [`RawBody`]
//!
//! `#[context]` also provides your own [request-scoped values](RequestScoped). With the `axum-08`
//! feature, the argument can be any axum extractor.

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
