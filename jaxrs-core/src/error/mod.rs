//! The error types that methods and providers return, and that become responses.

mod http_error;
mod panic;
mod problem;
mod timed_out;
mod violation;

use std::any::TypeId;
use std::error::Error as StdError;
use std::{fmt, io};

pub use http_error::HttpError;
pub(crate) use panic::{Panic, catch_panic};
pub use problem::Problem;
pub(crate) use timed_out::TimedOut;
pub use violation::Violation;

use crate::util::{BoxError, cast};

/// A `Result` whose error type defaults to [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error of any type, for methods and providers to return.
///
/// `?` converts a `std::error::Error`, an `anyhow::Error` or a boxed error into this type. The
/// original error is kept, so that an [`ErrorMapper`](crate::provider::ErrorMapper) for its type
/// can find it. An error that nothing maps is logged, and the client gets a 500 with no details.
///
/// ```
/// use jaxrs::prelude::*;
/// use std::num::ParseIntError;
///
/// fn parse_count(text: &str) -> jaxrs::Result<u32> {
///     match text.parse()? {
///         0 => Err(HttpError::bad_request("the count must not be 0").into()),
///         count => Ok(count),
///     }
/// }
///
/// assert!(parse_count("many").unwrap_err().downcast_ref::<ParseIntError>().is_some());
/// assert!(parse_count("0").unwrap_err().downcast_ref::<HttpError>().is_some());
/// ```
///
/// Like `anyhow::Error`, this type does not implement `std::error::Error`. Where you need that
/// trait, write `.map_err(jaxrs::Error::into_inner)`.
pub struct Error(BoxError);

impl Error {
    /// The error itself, then each of its sources.
    pub fn chain(&self) -> impl Iterator<Item = &(dyn StdError + 'static)> {
        chain(&*self.0)
    }

    /// The first error of type `E` in the [chain](Self::chain).
    pub fn downcast_ref<E: StdError + 'static>(&self) -> Option<&E> {
        self.chain().find_map(|link| link.downcast_ref())
    }

    /// Takes the error out if it is an `E`. Unlike `downcast_ref`, this does not search the
    /// sources.
    pub(crate) fn downcast<E: StdError + 'static>(self) -> Result<E, Self> {
        self.0.downcast().map(|error| *error).map_err(Self)
    }

    /// The error as a box, for code that wants a `std::error::Error`.
    pub fn into_inner(self) -> Box<dyn StdError + Send + Sync> {
        self.0
    }
}

fn chain<'a>(
    first: &'a (dyn StdError + 'static),
) -> impl Iterator<Item = &'a (dyn StdError + 'static)> {
    std::iter::successors(Some(first), |&error| {
        // `io::Error::source` skips the error that it wraps.
        match error.downcast_ref().and_then(io::Error::get_ref) {
            Some(wrapped) => Some(wrapped as &(dyn StdError + 'static)),
            None => error.source(),
        }
    })
}

/// The HTTP error that `error` is or wraps.
pub(crate) fn http_cause<'a>(error: &'a (dyn StdError + 'static)) -> Option<&'a HttpError> {
    chain(error).find_map(|link| link.downcast_ref())
}

impl<E: Into<BoxError> + 'static> From<E> for Error {
    fn from(error: E) -> Self {
        Self(match cast::<anyhow::Error, E>(error) {
            // anyhow's own `into()` would hide the type of what it holds.
            Ok(error) => error.reallocate_into_boxed_dyn_error_without_backtrace(),
            Err(error) => match cast::<Problem, E>(error) {
                Ok(problem) => HttpError::from(problem).into(),
                Err(error) => cast::<io::Error, E>(error).map_or_else(Into::into, unwrap_refusal),
            },
        })
    }
}

/// Unwraps an `HttpError`, such as a 413, that a body's `AsyncRead` had to wrap in an `io::Error`.
fn unwrap_refusal(error: io::Error) -> BoxError {
    error
        .downcast::<HttpError>()
        .map_or_else(Into::into, Into::into)
}

/// Whether `error` is an `io::Error` that only wraps an `HttpError`.
pub(crate) fn is_wrapped_refusal(error: &(dyn StdError + 'static)) -> bool {
    let wrapped = error.downcast_ref().and_then(io::Error::get_ref);
    wrapped.is_some_and(|wrapped| wrapped.is::<HttpError>())
}

impl AsRef<dyn StdError + Send + Sync> for Error {
    fn as_ref(&self) -> &(dyn StdError + Send + Sync + 'static) {
        &*self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The message and each of its causes, on one line.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut messages: Vec<String> = self.chain().map(ToString::to_string).collect();
        // Many errors, such as sqlx's, end with the text of their source.
        messages
            .dedup_by(|source, outer| outer == source || outer.ends_with(&format!(": {source}")));
        f.write_str(&messages.join(": "))
    }
}

/// An error type that declares its own HTTP statuses, so that it needs no mapper.
///
/// Implement it with `#[derive(ErrorResponse)]`:
///
/// ```
/// use jaxrs::prelude::*;
/// use std::fmt;
///
/// #[derive(Debug, ErrorResponse)]
/// enum OrderError {
///     #[status(409)]
///     OutOfStock,
/// }
///
/// // Usually derived too, with a crate such as thiserror.
/// impl std::error::Error for OrderError {}
/// impl fmt::Display for OrderError {
///     fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
///         f.write_str("that item is out of stock")
///     }
/// }
///
/// let problem = OrderError::OutOfStock.problem().unwrap();
/// assert_eq!(problem.status(), StatusCode::CONFLICT);
/// assert_eq!(problem.detail(), Some("that item is out of stock"));
/// ```
///
/// The statuses apply when the type is a method's declared error type. To make them apply also when
/// the error is wrapped in an `anyhow::Error` or is another error's `source()`, register the type
/// with [`error_response`](crate::ApplicationBuilder::error_response).
pub trait ErrorResponse: StdError + Send + Sync + 'static {
    /// Every status that [`problem`](Self::problem) can give, for API descriptions.
    const STATUSES: &'static [u16] = &[];

    /// The problem to send to the client. Return `None` to let the error's sources and the mappers
    /// decide.
    fn problem(&self) -> Option<Problem>;
}

/// [`ErrorResponse`] with its type erased.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DerivedStatus {
    pub(crate) error_type: TypeId,
    pub(crate) statuses: &'static [u16],
    pub(crate) problem: fn(&(dyn StdError + 'static)) -> Option<Problem>,
}

impl DerivedStatus {
    pub(crate) fn of<E: ErrorResponse>() -> Self {
        Self {
            error_type: TypeId::of::<E>(),
            statuses: E::STATUSES,
            problem: |error| error.downcast_ref::<E>()?.problem(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn debug_gives_each_cause_once() {
        let debug = |message: &str| {
            let error = HttpError::bad_request(message).with_source("disk full");
            format!("{:?}", Error::from(error))
        };
        assert_eq!(
            debug("cannot save"),
            "400 Bad Request: cannot save: disk full"
        );
        assert_eq!(
            debug("cannot save: disk full"),
            "400 Bad Request: cannot save: disk full"
        );
    }
}
