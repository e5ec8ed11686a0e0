//! Errors on their way to becoming responses.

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

/// A result whose error is any [`Error`] by default.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Any error, on its way to the error mappers.
///
/// `?` makes one from a `std::error::Error`, an `anyhow::Error` or a boxed error, and keeps its
/// type for the mappers to find. One that nothing maps is a logged 500 that reveals nothing.
///
/// Like anyhow's, it is not itself a `std::error::Error`. To pass it on as one, write
/// `.map_err(jaxrs::Error::into_inner)`.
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

    /// The error itself if it is an `E`, whatever its sources are.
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

/// A body's `AsyncRead` has to wrap a refusal such as 413 in an `io::Error`, which it is not.
fn unwrap_refusal(error: io::Error) -> BoxError {
    error
        .downcast::<HttpError>()
        .map_or_else(Into::into, Into::into)
}

/// Whether `error` is only the `io::Error` around a refusal.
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
        messages.dedup();
        f.write_str(&messages.join(": "))
    }
}

/// An error type that knows its own statuses, so that it needs no mapper.
///
/// Derive it. It applies where the type is a method's declared error; register it with
/// [`error_response`](crate::ApplicationBuilder::error_response) to have it found behind
/// `anyhow` or a `source()` too.
pub trait ErrorResponse: StdError + Send + Sync + 'static {
    /// Every status that [`problem`](Self::problem) can give, for API descriptions.
    const STATUSES: &'static [u16] = &[];

    /// What the client is told, or `None` to leave the error to its sources and the mappers.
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
