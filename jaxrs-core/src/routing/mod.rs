//! Matches a request to a resource method, by the algorithm of JAX-RS §3.7.2.
//!
//! `build()` compiles each method and locator into a [`Route`], and sorts the routes of each
//! resource into a [`Table`]. The [`Router`] owns all the tables. At run time, each call of
//! [`step()`] matches the next part of the path in one table. It ends at a method, or at a locator,
//! whose sub-resource has the table for the next step.

mod access;
mod destination;
mod endpoints;
mod handler;
mod index;
mod offers;
mod rivals;
mod route;
mod router;
mod step;
mod table;

pub(crate) use access::{forbidden, unauthenticated};
pub(crate) use destination::{Destination, error_bindings};
pub use handler::{Call, Handler, Invoke};
pub(crate) use offers::{Choice, Offers};
pub(crate) use route::{Origin, Route};
pub(crate) use router::{RouteId, Router};
pub(crate) use step::{Goal, step};
pub(crate) use table::{Roots, Table};

use crate::HttpError;

/// Why matching ended without a method.
pub(crate) enum Refusal {
    /// A 404, 405, 415 or 406, or a 400 for a header that matching reads.
    NoMatch(HttpError),
    /// A 401 or 403.
    Denied(HttpError),
    /// The resource at the path is not of the type that a lookup asked for.
    WrongType(String),
    /// The request is OPTIONS, and no method serves it. Holds the headers to answer with, or
    /// the error for a caller who may use none of the methods on the path.
    Options(Box<Result<http::HeaderMap, HttpError>>),
}
