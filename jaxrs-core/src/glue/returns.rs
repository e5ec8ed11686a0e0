//! Return values: through `Result` and `Option`, then through `Response`, to the entity.

use std::convert::{Infallible, identity};
use std::marker::PhantomData;

use http::StatusCode;

use super::{Binder, Probe, Reply, Writable, probe};
use crate::error::DerivedStatus;
use crate::link::scope::with_links;
use crate::model::{EntityModel, ReturnKind, ReturnModel, TypeModel};
use crate::util::BoxError;
use crate::{
    Entity, EntityType, Error, ErrorResponse, HttpError, Problem, RequestContext, Response,
};

/// `Via` only keeps the impls apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an error type",
    label = "the `Err` of this `Result` cannot become a response",
    note = "use `jaxrs::HttpError`, `anyhow::Error`, `Box<dyn Error + Send + Sync>`, or a type \
            that implements `std::error::Error + Send + Sync`"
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
    Problem => |problem| HttpError::from(problem).into(),
}

/// How a return type `R` holds a `T`, or else an error `E`.
pub struct Unwrapped<R, T, E> {
    pub(super) unwrap: fn(R) -> Result<T, Error>,
    model: ReturnModel,
    error: PhantomData<fn() -> E>,
}

impl<R, T, E> Unwrapped<R, T, E> {
    fn new(is_optional: bool, is_fallible: bool, unwrap: fn(R) -> Result<T, Error>) -> Self {
        Self {
            unwrap,
            model: ReturnModel {
                is_optional,
                is_fallible,
                ..ReturnModel::default()
            },
            error: PhantomData,
        }
    }

    pub fn value(&self) -> Probe<T> {
        probe()
    }

    pub fn error(&self) -> Probe<E> {
        probe()
    }

    pub(super) fn model(&self, kind: ReturnKind, derived: Option<DerivedStatus>) -> ReturnModel {
        ReturnModel {
            kind,
            derived,
            ..self.model
        }
    }
}

#[cold]
fn not_found() -> Error {
    HttpError::not_found("the resource does not exist").into()
}

// The bound on the error stands on each method: on the impl, a `Result` with the wrong error would
// fall through to the last rank, and go out as a serde value.
impl<T, E> Probe<Result<Option<T>, E>> {
    pub fn unwrapped<Via>(&self) -> Unwrapped<Result<Option<T>, E>, T, E>
    where
        E: ResourceError<Via>,
    {
        Unwrapped::new(true, true, |result| {
            result.map_err(E::into_error)?.ok_or_else(not_found)
        })
    }
}

impl<T, E> Probe<Option<Result<T, E>>> {
    pub fn unwrapped<Via>(&self) -> Unwrapped<Option<Result<T, E>>, T, E>
    where
        E: ResourceError<Via>,
    {
        Unwrapped::new(true, true, |option| {
            option.ok_or_else(not_found)?.map_err(E::into_error)
        })
    }
}

impl<T, E> Probe<Result<T, E>, 1> {
    pub fn unwrapped<Via>(&self) -> Unwrapped<Result<T, E>, T, E>
    where
        E: ResourceError<Via>,
    {
        Unwrapped::new(false, true, |result| result.map_err(E::into_error))
    }
}

impl<T> Probe<Option<T>, 1> {
    pub fn unwrapped(&self) -> Unwrapped<Option<T>, T, Infallible> {
        Unwrapped::new(true, false, |option| option.ok_or_else(not_found))
    }
}

impl<T> Probe<T, 2> {
    pub fn unwrapped(&self) -> Unwrapped<T, T, Infallible> {
        Unwrapped::new(false, false, Ok)
    }
}

impl<E: ErrorResponse> Probe<E> {
    pub fn derived(&self) -> Option<DerivedStatus> {
        Some(DerivedStatus::of::<E>())
    }
}

impl<E> Probe<E, 1> {
    pub fn derived(&self) -> Option<DerivedStatus> {
        None
    }
}

/// A 5xx keeps its message from the client; the pipeline logs it.
pub fn derived_problem(
    status: u16,
    error: &dyn std::fmt::Display,
    members: &[(&str, &str)],
) -> Option<Problem> {
    let mut problem = Problem::new(StatusCode::from_u16(status).ok()?);
    if !problem.status().is_server_error() {
        problem = problem.with_detail(error.to_string());
    }
    Some(members.iter().fold(problem, |problem, (name, value)| {
        problem.with_member(*name, *value)
    }))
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

pub struct Returns<R, T, B> {
    unwrap: fn(R) -> Result<T, Error>,
    wrapped: Wrapped<T, B>,
    writable: Writable<B>,
}

impl Binder<'_> {
    pub fn returns<R, T, E, B>(
        &mut self,
        derived: Option<DerivedStatus>,
        writable: Writable<B>,
        value_type: TypeModel,
        unwrapped: Unwrapped<R, T, E>,
        wrapped: Wrapped<T, B>,
    ) -> Returns<R, T, B> {
        let kind = match (&wrapped, &writable) {
            (Wrapped::Response(_), _) | (_, Writable::Whole(_)) => ReturnKind::Response,
            (_, Writable::Nothing) => ReturnKind::Nothing,
            _ => ReturnKind::Entity,
        };
        self.found.returns = unwrapped.model(kind, derived);
        if let Writable::Typed(entity_type, _) = writable {
            self.found.returns.entity = Some(EntityModel {
                entity_type,
                value_type,
                is_optional: false,
            });
        }
        Returns {
            unwrap: unwrapped.unwrap,
            wrapped,
            writable,
        }
    }
}

impl<R, T, B: 'static> Returns<R, T, B> {
    pub fn convert(&self, returned: R, cx: &RequestContext) -> Result<Reply, Error> {
        let value = (self.unwrap)(returned)?;
        Ok(Reply::Response(match (&self.wrapped, &self.writable) {
            (Wrapped::Plain(entity), Writable::Typed(entity_type, _)) if cx.direct().is_some() => {
                return write_directly(entity(value), *entity_type, cx);
            }
            (Wrapped::Plain(entity), writable) => writable.respond(entity(value)),
            (Wrapped::Response(response), writable) => response(value)
                .map(|entity| writable.respond(entity).into_parts().2)
                .flatten(),
        }))
    }
}

/// `build()` has found that the value is text, bytes or JSON, and that no provider needs it.
#[inline]
fn write_directly<B: 'static>(
    value: B,
    entity_type: EntityType,
    cx: &RequestContext,
) -> Result<Reply, Error> {
    Ok(Reply::Written(match Entity::raw(value) {
        Ok(raw) => raw.into_raw_bytes().or_else(Entity::expect)?,
        Err(value) => to_json(&value, entity_type, cx)?,
    }))
}

#[inline]
fn to_json(
    value: &dyn std::any::Any,
    entity_type: EntityType,
    cx: &RequestContext,
) -> Result<bytes::Bytes, Error> {
    Ok(with_links(Some(cx), || entity_type.to_json(value))?.into())
}
