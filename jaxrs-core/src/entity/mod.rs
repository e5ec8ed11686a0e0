//! Entities with their types erased.

mod any_serde;
mod entity_type;
mod json_stream;
mod patch;
mod relay;
mod shared;

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Mutex, PoisonError};

pub use any_serde::AnySerde;
use bytes::Bytes;
pub use entity_type::EntityType;
pub(crate) use entity_type::{Kind, json_deserializer, scalar_types};
use jaxrs_syntax::MultiMap;
pub use json_stream::JsonStream;
pub(crate) use json_stream::{JsonText, JsonTexts};
pub use patch::Patch;
#[cfg(any(feature = "cbor", feature = "xml"))]
pub(crate) use relay::Cause;
use serde::Serialize;
pub(crate) use shared::Lender;
use shared::Loan;

use crate::Problem;
use crate::body::{Body, StreamingOutput};
use crate::sse::EventStream;
use crate::util::cast;

pub(crate) type AnyValue = Box<dyn Any + Send + Sync>;

/// A value of any type that will be written as a body, or that was read from a body.
///
/// Filters, interceptors, mappers and the untyped [`Response`](crate::Response) handle bodies as
/// `Entity` values. Text and bytes convert with `into()`. Wrap any other value with
/// [`Entity::serde`] or [`Entity::custom`], because generic code cannot detect whether a type
/// implements `Serialize`.
///
/// ```
/// use jaxrs::prelude::*;
///
/// let text = Entity::from("hello");
/// assert_eq!(text.as_text(), Some("hello"));
///
/// let response: Response = Response::ok(Entity::serde(vec![1, 2, 3]));
/// let numbers = response.entity_ref().and_then(Entity::downcast_ref::<Vec<i32>>);
/// assert_eq!(numbers, Some(&vec![1, 2, 3]));
/// ```
#[doc(alias = "GenericEntity")]
pub struct Entity(Value);

enum Value {
    Text(Cow<'static, str>),
    Bytes(Bytes),
    Other(AnyValue, EntityType),
    Lent(Box<Loan>),
}

struct Unshared<T>(Mutex<T>);

impl Entity {
    /// Wraps a serde value. JSON and every other serde format can write it, and so can a writer for
    /// its own type.
    #[doc(alias = "json")]
    pub fn serde<T: Serialize + Send + Sync + 'static>(value: T) -> Self {
        Self::new(value, EntityType::serializable::<T>())
    }

    /// Wraps a value that needs a [`MessageBodyWriter`](crate::provider::MessageBodyWriter) for its
    /// own type.
    pub fn custom<T: Send + Sync + 'static>(value: T) -> Self {
        Self::new(value, EntityType::custom::<T>())
    }

    #[inline]
    pub(crate) fn new<T: Send + Sync + 'static>(value: T, entity_type: EntityType) -> Self {
        Self::raw(value).unwrap_or_else(|value| Self::boxed(Box::new(value), entity_type))
    }

    /// Converts any text type or byte type to its one stored form. Other values are returned as
    /// `Err`.
    #[inline]
    fn raw<T: 'static>(value: T) -> Result<Self, T> {
        cast::<Self, T>(value)
            .or_else(|value| cast::<String, T>(value).map(Self::from))
            .or_else(|value| cast::<&'static str, T>(value).map(Self::from))
            .or_else(|value| cast::<Cow<'static, str>, T>(value).map(Self::from))
            .or_else(|value| cast::<Bytes, T>(value).map(Self::from))
            .or_else(|value| cast::<Vec<u8>, T>(value).map(Self::from))
            .or_else(|value| cast::<&'static [u8], T>(value).map(Self::from))
    }

    /// Wraps a value that is not `Sync`. It cannot be borrowed, only taken out with
    /// [`downcast`](Self::downcast).
    pub(crate) fn unshared<T: Send + 'static>(value: T, entity_type: EntityType) -> Self {
        Self::boxed(Box::new(Unshared(Mutex::new(value))), entity_type)
    }

    #[inline]
    pub(crate) fn boxed(value: AnyValue, entity_type: EntityType) -> Self {
        Self(Value::Other(value, entity_type))
    }

    /// The value's type. All text is `String`, and all bytes are `Bytes`.
    #[inline]
    pub fn entity_type(&self) -> EntityType {
        match &self.0 {
            Value::Text(_) => EntityType::custom::<String>(),
            Value::Bytes(_) => EntityType::custom::<Bytes>(),
            Value::Other(_, entity_type) => *entity_type,
            Value::Lent(loan) => loan.entity().entity_type(),
        }
    }

    /// The value, if it is text.
    pub fn as_text(&self) -> Option<&str> {
        match &self.0 {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The value, if it is bytes.
    pub fn as_bytes(&self) -> Option<&Bytes> {
        match &self.0 {
            Value::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// Borrows the value if it is a `T`. For text and bytes, use [`as_text`](Self::as_text) and
    /// [`as_bytes`](Self::as_bytes) instead.
    pub fn downcast_ref<T: 'static>(&self) -> Option<&T> {
        self.as_any()?.downcast_ref()
    }

    /// Like [`downcast_ref`](Self::downcast_ref), but borrows the value mutably.
    pub fn downcast_mut<T: 'static>(&mut self) -> Option<&mut T> {
        match &mut self.0 {
            Value::Other(value, _) => value.downcast_mut(),
            Value::Lent(loan) => loan.claim::<T>()?.downcast_mut(),
            _ => None,
        }
    }

    /// Takes the value out if it is a `T`: text as a `String`, bytes as `Bytes` or `Vec<u8>`.
    pub fn downcast<T: 'static>(self) -> Result<T, Self> {
        let this = match cast::<T, Self>(self) {
            Ok(this) => return Ok(this),
            Err(this) => this,
        };
        match this.0 {
            Value::Text(text) => cast(text)
                .or_else(|text| cast(text.into_owned()))
                .map_err(Self::from),
            Value::Bytes(bytes) => cast(bytes)
                .or_else(|bytes| cast(Vec::from(bytes)))
                .map_err(Self::from),
            Value::Other(value, entity_type) => match value.downcast() {
                Ok(value) => Ok(*value),
                Err(value) => match value.downcast::<Unshared<T>>() {
                    Ok(value) => Ok(value.0.into_inner().unwrap_or_else(PoisonError::into_inner)),
                    Err(value) => Err(Self::boxed(value, entity_type)),
                },
            },
            Value::Lent(mut loan) => match loan.claim::<T>() {
                Some(entity) => std::mem::replace(entity, "".into()).downcast(),
                None => Err(Self(Value::Lent(loan))),
            },
        }
    }

    pub(crate) fn as_any(&self) -> Option<&dyn Any> {
        match &self.0 {
            Value::Other(value, _) => Some(&**value),
            Value::Lent(loan) => loan.entity().as_any(),
            _ => None,
        }
    }

    /// Text as UTF-8 and bytes as they are.
    #[inline]
    pub(crate) fn into_raw_bytes(self) -> Result<Bytes, Self> {
        match self.0 {
            Value::Text(Cow::Borrowed(text)) => Ok(Bytes::from_static(text.as_bytes())),
            Value::Text(Cow::Owned(text)) => Ok(text.into()),
            Value::Bytes(bytes) => Ok(bytes),
            Value::Other(..) | Value::Lent(_) => Err(self),
        }
    }

    /// Like [`downcast`](Self::downcast), but reports another type as a provider's mistake.
    pub(crate) fn expect<T: 'static>(self) -> Result<T, crate::Error> {
        self.downcast().map_err(|entity| {
            let (found, wanted) = (entity.entity_type(), EntityType::custom::<T>());
            match found == wanted {
                true => format!(
                    "the `{found}` cannot be written while another result of \
                     `HttpError::to_response` holds it"
                ),
                false => format!("a provider gave a `{found}` where a `{wanted}` is needed"),
            }
            .into()
        })
    }
}

impl fmt::Debug for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Entity({})", self.entity_type())
    }
}

/// A value that can be passed as the entity of a `Response<T>`: a `T` itself, or a value with only
/// one sensible conversion, such as `&str` to `String`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the body of a `Response<{T}>`",
    label = "expected a `{T}`",
    note = "return `Response<{Self}>`; or, for the untyped `Response`, wrap the value in \
            `Entity::serde(..)` or `Entity::custom(..)`"
)]
pub trait IntoEntity<T> {
    /// Converts the value.
    fn into_entity(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T> IntoEntity<T> for T {
    fn into_entity(self) -> T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl IntoEntity<String> for &str {
    fn into_entity(self) -> String {
        self.to_owned()
    }
}

macro_rules! converts_directly {
    ($($source:ty => $convert:expr,)*) => {$(
        impl From<$source> for Entity {
            #[inline]
            fn from(value: $source) -> Self {
                ($convert)(value)
            }
        }

        #[diagnostic::do_not_recommend]
        impl IntoEntity<Entity> for $source {
            fn into_entity(self) -> Entity {
                self.into()
            }
        }
    )*};
}

converts_directly! {
    Cow<'static, str> => |text| Self(Value::Text(text)),
    String => |text| Self(Value::Text(Cow::Owned(text))),
    &'static str => |text| Self(Value::Text(Cow::Borrowed(text))),
    Bytes => |bytes| Self(Value::Bytes(bytes)),
    Vec<u8> => |bytes| Self(Value::Bytes(Bytes::from(bytes))),
    &'static [u8] => |bytes| Self(Value::Bytes(Bytes::from_static(bytes))),
    Problem => Self::serde,
    MultiMap => Self::custom,
    Body => Self::custom,
    StreamingOutput => Self::custom,
    EventStream => Self::custom,
    tokio::fs::File => Self::custom,
    std::fs::File => |file| Self::custom(tokio::fs::File::from_std(file)),
}

#[cfg(feature = "multipart")]
converts_directly! {
    crate::multipart::FormData => Self::custom,
    crate::multipart::TempFile => Self::custom,
}
