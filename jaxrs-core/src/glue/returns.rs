//! Converts a method's return value into a response. It unwraps any `Result` and `Option`, then any
//! `Response`, to reach the entity.

use std::convert::{Infallible, identity};

use http::StatusCode;

use super::{Binder, Failure, Probe, Writable, probe};
use crate::context::with_links;
use crate::model::{EntityModel, ReturnKind, ReturnModel, TypeModel};
use crate::{Error, HttpError, RequestContext, Response};

/// How a return type `R` holds a value `T` or an error `E`, through `Result` and `Option`.
pub struct Unwrapped<R, T, E> {
    unwrap: fn(R) -> Result<Option<T>, E>,
    is_optional: bool,
    is_fallible: bool,
}

impl<R, T, E> Clone for Unwrapped<R, T, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, T, E> Copy for Unwrapped<R, T, E> {}

impl<R, T, E> Unwrapped<R, T, E> {
    fn new(is_optional: bool, is_fallible: bool, unwrap: fn(R) -> Result<Option<T>, E>) -> Self {
        Self {
            unwrap,
            is_optional,
            is_fallible,
        }
    }

    pub fn value(&self) -> Probe<T> {
        probe()
    }

    pub fn error(&self) -> Probe<E> {
        probe()
    }

    pub(super) fn model(&self, kind: ReturnKind, failure: &Failure<E>) -> ReturnModel {
        let Self {
            is_optional,
            is_fallible,
            ..
        } = *self;
        ReturnModel {
            kind,
            is_optional,
            is_fallible,
            has_foreign_error: failure.is_foreign,
            derived: failure.derived,
            ..ReturnModel::default()
        }
    }

    #[inline]
    pub(super) fn open(
        &self,
        returned: R,
        failure: &Failure<E>,
        cx: Option<&RequestContext>,
    ) -> Result<T, Error> {
        // An axum error is serialised here, so the base URI for its links must be in scope.
        (self.unwrap)(returned)
            .map_err(|error| with_links(cx, || (failure.into_error)(error)))?
            .ok_or_else(not_found)
    }
}

#[cold]
fn not_found() -> Error {
    HttpError::not_found("the resource does not exist").into()
}

// These impls put no bounds on `E`. Otherwise a `Result` with an unsuitable error would fall
// through to the last rank, and be sent as a serde value.
impl<T, E> Probe<Result<Option<T>, E>> {
    pub fn unwrapped(&self) -> Unwrapped<Result<Option<T>, E>, T, E> {
        Unwrapped::new(true, true, identity)
    }
}

impl<T, E> Probe<Option<Result<T, E>>> {
    pub fn unwrapped(&self) -> Unwrapped<Option<Result<T, E>>, T, E> {
        Unwrapped::new(true, true, Option::transpose)
    }
}

impl<T, E> Probe<Result<T, E>, 1> {
    pub fn unwrapped(&self) -> Unwrapped<Result<T, E>, T, E> {
        Unwrapped::new(false, true, |result| result.map(Some))
    }
}

impl<T> Probe<Option<T>, 1> {
    pub fn unwrapped(&self) -> Unwrapped<Option<T>, T, Infallible> {
        Unwrapped::new(true, false, Ok)
    }
}

impl<T> Probe<T, 2> {
    pub fn unwrapped(&self) -> Unwrapped<T, T, Infallible> {
        Unwrapped::new(false, false, |value| Ok(Some(value)))
    }
}

/// How a `T` holds an entity `B`: it is the entity itself, or a `Response<B>`.
pub enum Wrapped<T, B> {
    Plain(fn(T) -> B),
    /// Like `Plain`, for a method that has a `#[status]`.
    WithStatus(fn(T) -> B, StatusCode),
    Response(fn(T) -> Response<B>),
}

impl<T, B> Wrapped<T, B> {
    pub fn entity(&self) -> Probe<B> {
        probe()
    }
}

impl<B> Probe<Response<B>> {
    pub fn wrapped(&self) -> Wrapped<Response<B>, B> {
        Wrapped::Response(identity)
    }
}

impl<T> Probe<T, 1> {
    pub fn wrapped(&self) -> Wrapped<T, T> {
        Wrapped::Plain(identity)
    }
}

pub struct Returns<R, T, E, B> {
    unwrapped: Unwrapped<R, T, E>,
    failure: Failure<E>,
    wrapped: Wrapped<T, B>,
    writable: Writable<B>,
}

impl Binder<'_> {
    pub fn returns<R, T, E, B>(
        &mut self,
        failure: Failure<E>,
        writable: Writable<B>,
        value_type: TypeModel,
        unwrapped: Unwrapped<R, T, E>,
        wrapped: Wrapped<T, B>,
    ) -> Returns<R, T, E, B> {
        let writable = writable.settle(self.workers);
        let kind = match (&wrapped, &writable) {
            (Wrapped::Response(_), _) | (_, Writable::Whole(_)) => ReturnKind::Response,
            (_, Writable::Nothing) => ReturnKind::Nothing,
            _ => ReturnKind::Entity,
        };
        let statuses = self.found.returns.statuses;
        self.found.returns = ReturnModel {
            statuses,
            ..unwrapped.model(kind, &failure)
        };
        let wrapped = match (wrapped, fixed_status(statuses, kind)) {
            (Wrapped::Plain(entity), Ok(Some(status))) => Wrapped::WithStatus(entity, status),
            (wrapped, status) => {
                self.found.mistakes.extend(status.err());
                wrapped
            }
        };
        if let Writable::Typed(entity_type, _) = writable {
            self.found.returns.entity = Some(EntityModel {
                entity_type,
                value_type,
                is_optional: false,
            });
        }
        Returns {
            unwrapped,
            failure,
            wrapped,
            writable,
        }
    }
}

/// Checks a method's `#[status]`, and returns the status to apply if the return value has none of
/// its own.
fn fixed_status(statuses: &[u16], kind: ReturnKind) -> Result<Option<StatusCode>, String> {
    if let Some(code) = statuses.iter().find(|code| !(200..400).contains(*code)) {
        return Err(format!(
            "its `#[status]` names {code}, but a method's status is from 200 to 399\n\
             help: for an error, return an `Err` whose type derives `ErrorResponse`"
        ));
    }
    match (statuses, kind) {
        ([], _) | (_, ReturnKind::Response) => Ok(None),
        ([code @ (204 | 205 | 304)], ReturnKind::Entity) => Err(format!(
            "it returns an entity, but a {code} has no body\n\
             help: return `()`, or name another `#[status]`"
        )),
        ([code], _) => Ok(StatusCode::from_u16(*code).ok()),
        _ => Err(
            "its `#[status]` names several statuses, but what it returns cannot choose one\n\
             help: keep one, or return a `Response`"
                .to_owned(),
        ),
    }
}

impl<R, T, E, B: 'static> Returns<R, T, E, B> {
    #[inline]
    pub fn convert(&self, returned: R, cx: &RequestContext) -> Result<Response, Error> {
        let value = self.unwrapped.open(returned, &self.failure, Some(cx))?;
        // An axum response is serialised here, so the base URI for its links must be in scope.
        let request = matches!(self.writable, Writable::Whole(_)).then_some(cx);
        Ok(with_links(request, || match &self.wrapped {
            Wrapped::Plain(entity) => self.writable.respond(entity(value)),
            Wrapped::WithStatus(entity, status) => {
                let mut response = self.writable.respond(entity(value));
                response.set_status(*status);
                response
            }
            Wrapped::Response(response) => self.writable.respond_in(response(value)),
        }))
    }
}
