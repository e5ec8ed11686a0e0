//! The matching algorithm of JAX-RS §3.7.2, over tables that `build()` has sorted.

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
    /// The resource there is not of the type that was asked for.
    WrongType(String),
    /// OPTIONS has no method; the answer is the Allow header, or a denial.
    Options(Box<Result<http::HeaderValue, HttpError>>),
}
