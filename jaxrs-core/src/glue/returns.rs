//! Return values: through `Result` and `Option`, then through `Response`, to the entity.

use std::convert::{Infallible, identity};

use super::{Binder, Failure, Probe, Writable, probe};
use crate::context::with_links;
use crate::model::{EntityModel, ReturnKind, ReturnModel, TypeModel};
use crate::{Error, HttpError, RequestContext, Response};

/// How a return type `R` holds a `T`, or else an error `E`.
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
            derived: failure.derived,
            ..ReturnModel::default()
        }
    }

    #[inline]
    pub(super) fn open(&self, returned: R, failure: &Failure<E>) -> Result<T, Error> {
        (self.unwrap)(returned)
            .map_err(failure.into_error)?
            .ok_or_else(not_found)
    }
}

#[cold]
fn not_found() -> Error {
    HttpError::not_found("the resource does not exist").into()
}

// These ask nothing of the error: a `Result` with the wrong one would fall through to the last
// rank, and go out as a serde value.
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

/// How a `T` holds an entity `B`.
pub enum Wrapped<T, B> {
    Plain(fn(T) -> B),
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
        self.found.returns = unwrapped.model(kind, &failure);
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

impl<R, T, E, B: 'static> Returns<R, T, E, B> {
    #[inline]
    pub fn convert(&self, returned: R, cx: &RequestContext) -> Result<Response, Error> {
        // An axum response or error serialises itself here, links and all.
        with_links(Some(cx), || {
            let value = self.unwrapped.open(returned, &self.failure)?;
            Ok(match &self.wrapped {
                Wrapped::Plain(entity) => self.writable.respond(entity(value)),
                Wrapped::Response(response) => self.writable.respond_in(response(value)),
            })
        })
    }
}
