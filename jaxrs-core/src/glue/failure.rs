//! Converts the `Err` that a method or locator returns.

use std::convert::{Infallible, identity};

use http::StatusCode;

use super::Probe;
use crate::error::DerivedStatus;
use crate::util::BoxError;
use crate::{Error, ErrorResponse, HttpError, Problem};

pub struct Failure<E> {
    pub(super) into_error: fn(E) -> Error,
    pub(super) derived: Option<DerivedStatus>,
    pub(super) is_foreign: bool,
}

impl<E> Clone for Failure<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Failure<E> {}

impl<E> Failure<E> {
    fn new(into_error: fn(E) -> Error) -> Self {
        Self {
            into_error,
            derived: None,
            is_foreign: false,
        }
    }

    /// For an error type that another library turns into a response.
    pub fn foreign(into_error: fn(E) -> Error) -> Self {
        Self {
            is_foreign: true,
            ..Self::new(into_error)
        }
    }
}

/// A type that can be the `Err` of a method. `Via` exists only to keep the impls from overlapping.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an error type",
    label = "the `Err` of this `Result` cannot become a response",
    note = "use `jaxrs::HttpError`, `anyhow::Error`, `Box<dyn Error + Send + Sync>`, or a type \
            that implements `std::error::Error + Send + Sync`",
    note = "for a status and a message, return `Err(HttpError::not_found(\"..\"))` or the like"
)]
pub trait ResourceError<Via> {
    fn into_error(self) -> Error;
}

pub struct ViaStdError;
pub struct ViaOwnType;

#[diagnostic::do_not_recommend]
impl<E: std::error::Error + Send + Sync + 'static> ResourceError<ViaStdError> for E {
    fn into_error(self) -> Error {
        self.into()
    }
}

macro_rules! errors {
    ($($type:ty => $convert:expr,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl ResourceError<ViaOwnType> for $type {
            fn into_error(self) -> Error {
                ($convert)(self)
            }
        }
    )*};
}

errors! {
    Error => identity,
    anyhow::Error => Error::from,
    BoxError => Error::from,
    StatusCode => |status| HttpError::from(status).into(),
}

/// Error types that must not go through axum's `IntoResponse`, because jaxrs either handles them
/// itself or rejects them. axum would send `Err("text")` as a 200.
pub trait NotForAxum {}

impl NotForAxum for Infallible {}
impl NotForAxum for StatusCode {}
impl NotForAxum for String {}
impl NotForAxum for &'static str {}
impl NotForAxum for () {}

impl<E: NotForAxum> Probe<E> {
    pub fn failure<Via>(&self) -> Failure<E>
    where
        E: ResourceError<Via>,
    {
        Failure::new(E::into_error)
    }
}

// The axum adapter adds a trait method at this rank too. This inherent method takes precedence.
impl<E: ErrorResponse> Probe<E, 1> {
    pub fn failure(&self) -> Failure<E> {
        Failure {
            derived: Some(DerivedStatus::of::<E>()),
            ..Failure::new(Error::from)
        }
    }
}

impl<E> Probe<E, 2> {
    pub fn failure<Via>(&self) -> Failure<E>
    where
        E: ResourceError<Via>,
    {
        Failure::new(E::into_error)
    }
}

/// Builds the problem for `error`, with the status at `index` in `E::STATUSES`. The message of a
/// 5xx is not sent to the client; the pipeline logs it.
pub fn derived_problem<E: ErrorResponse>(
    index: usize,
    error: &E,
    members: &[(&str, &str)],
) -> Option<Problem> {
    let mut problem = Problem::new(StatusCode::from_u16(*E::STATUSES.get(index)?).ok()?);
    if !problem.status().is_server_error() {
        problem = problem.with_detail(error.to_string());
    }
    Some(members.iter().fold(problem, |problem, (name, value)| {
        problem.with_member(*name, *value)
    }))
}
