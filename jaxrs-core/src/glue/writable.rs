//! Probes what kind of entity a method returns, and so how to write it.

use std::borrow::Cow;
use std::sync::Arc;

use bytes::{Bytes, BytesMut};
use futures_core::Stream;
use http::StatusCode;
use serde::Serialize;
use tokio::io::AsyncRead;

use super::Probe;
use crate::body::StreamingOutput;
use crate::entity::{JsonStream, JsonTexts};
use crate::sse::{Event, EventStream};
use crate::util::BoxError;
use crate::workers::Workers;
use crate::{Entity, EntityType, Error, Problem, Response};

pub enum Writable<B> {
    Nothing,
    Typed(EntityType, fn(B, EntityType) -> Entity),
    Untyped(fn(B) -> Entity),
    /// A stream, a reader or the like. It is converted to the first type, which the built-in
    /// writers handle, unless the user has a writer for the second, which is its own type.
    Converted([(EntityType, fn(B, EntityType) -> Entity); 2]),
    /// A complete response, with its own status.
    Whole(fn(B) -> Response),
}

impl<B> Writable<B> {
    fn converted(to: EntityType, convert: fn(B, EntityType) -> Entity) -> Self
    where
        B: Send + 'static,
    {
        Self::Converted([(to, convert), (EntityType::custom::<B>(), Entity::unshared)])
    }

    pub(super) fn settle(self, workers: Option<&Workers>) -> Self {
        let Self::Converted([converted, own]) = self else {
            return self;
        };
        let has_writer = workers.is_some_and(|workers| workers.has_own_writer(own.0));
        let (entity_type, erase) = if has_writer { own } else { converted };
        Self::Typed(entity_type, erase)
    }

    /// Converts the entity of a `Response` that the method returned.
    #[inline]
    pub(super) fn respond_in(&self, response: Response<B>) -> Response {
        match self {
            Self::Typed(entity_type, erase) => response.map(|value| erase(value, *entity_type)),
            Self::Untyped(erase) => response.map(erase),
            _ => response.map(|value| self.respond(value)).flatten(),
        }
    }

    #[inline]
    pub(super) fn respond(&self, value: B) -> Response {
        match self {
            Self::Nothing => Response::no_content(),
            Self::Typed(entity_type, erase) | Self::Converted([(entity_type, erase), _]) => {
                Response::ok(erase(value, *entity_type))
            }
            Self::Untyped(erase) => Response::ok(erase(value)),
            Self::Whole(respond) => respond(value),
        }
    }
}

macro_rules! known {
    ($($type:ty => $writable:expr,)*) => {$(
        impl Probe<$type> {
            pub fn writable(&self) -> Writable<$type> {
                $writable
            }
        }
    )*};
}

known! {
    () => Writable::Nothing,
    Entity => Writable::Untyped(std::convert::identity),
    StatusCode => Writable::Whole(Response::new),
    Problem => Writable::Whole(Response::from),
    // Probed as a plain `Stream`, it would be wrapped in another `EventStream` and lose its
    // `keep_alive`.
    EventStream => Writable::Typed(EntityType::custom::<EventStream>(), Entity::new),
    Bytes => Writable::Typed(EntityType::custom::<Bytes>(), Entity::new),
    tokio::fs::File => Writable::Typed(EntityType::custom::<tokio::fs::File>(), Entity::new),
    std::fs::File => Writable::converted(EntityType::custom::<tokio::fs::File>(), |file: std::fs::File, _| file.into()),
    Box<str> => Writable::converted(EntityType::custom::<String>(), |text, _| String::from(text).into()),
    Arc<str> => Writable::converted(EntityType::custom::<String>(), |text: Arc<str>, _| String::from(&*text).into()),
}

impl<B: http_body::Body<Error: Into<BoxError>> + Send + 'static> Probe<http::Response<B>> {
    pub fn writable(&self) -> Writable<http::Response<B>> {
        Writable::Whole(Response::from)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a response body",
    label = "this `Result` is inside another `Result` or a `Response`",
    note = "unwrap the inner `Result` with `?` in the method; otherwise its error would be \
            serialised and sent with status 200"
)]
pub trait NotNested {}

impl<T, E> Probe<Result<T, E>> {
    pub fn writable(&self) -> Writable<Result<T, E>>
    where
        Result<T, E>: NotNested,
    {
        Writable::Nothing
    }
}

macro_rules! bytes {
    ($({$($generics:tt)*} $type:ty,)*) => {$(
        impl<$($generics)*> Probe<$type> {
            pub fn writable(&self) -> Writable<$type> {
                Writable::converted(EntityType::custom::<Bytes>(), |bytes, _| Bytes::from_owner(bytes).into())
            }
        }
    )*};
}

// Serde would write these as lists of numbers.
bytes! {
    {} BytesMut,
    {} Box<[u8]>,
    {} Arc<[u8]>,
    {} Cow<'static, [u8]>,
    {const N: usize} [u8; N],
    {const N: usize} &'static [u8; N],
}

macro_rules! plain_values {
    ($({$($generics:tt)*} $type:ty,)*) => {$(
        impl<$($generics)*> Probe<$type>
        where
            $type: Serialize + Send + Sync + 'static,
        {
            pub fn writable(&self) -> Writable<$type> {
                Writable::Typed(EntityType::serializable::<$type>(), Entity::new)
            }
        }
    )*};
}

// These implement axum's `IntoResponse` too, but carry no status or headers, so jaxrs writes them.
plain_values! {
    {} String,
    {} &'static str,
    {} Cow<'static, str>,
    {} Vec<u8>,
    {} &'static [u8],
    {K, V, const N: usize} [(K, V); N],
    {T} (T,),
}

// The axum adapter uses rank 1, so that a serialisable type with its own `IntoResponse` keeps its
// status.
impl<B: Serialize + Send + Sync + 'static> Probe<B, 2> {
    pub fn writable(&self) -> Writable<B> {
        Writable::Typed(EntityType::serializable::<B>(), Entity::new)
    }
}

/// A stream item that is sent as bytes or as an event, not as a JSON value.
pub trait StreamItem: Sized + 'static {
    type Piece: Piece;
    fn into_piece(self) -> Result<Self::Piece, Error>;
}

pub trait Piece: Sized + 'static {
    const IS_EVENT: bool = false;

    fn entity_type() -> EntityType;
    fn entity<S: Stream<Item: StreamItem<Piece = Self>> + Send + 'static>(stream: S) -> Entity;
}

impl Piece for Bytes {
    fn entity_type() -> EntityType {
        EntityType::custom::<StreamingOutput>()
    }

    fn entity<S: Stream<Item: StreamItem<Piece = Self>> + Send + 'static>(stream: S) -> Entity {
        StreamingOutput::from_items(stream, StreamItem::into_piece).into()
    }
}

impl Piece for Event {
    const IS_EVENT: bool = true;

    fn entity_type() -> EntityType {
        EntityType::custom::<EventStream>()
    }

    fn entity<S: Stream<Item: StreamItem<Piece = Self>> + Send + 'static>(stream: S) -> Entity {
        EventStream::from_items(stream, StreamItem::into_piece).into()
    }
}

macro_rules! stream_items {
    ($($($item:ty),+ => $piece:ty: $convert:expr;)*) => {$($(
        impl StreamItem for $item {
            type Piece = $piece;

            fn into_piece(self) -> Result<$piece, Error> {
                Ok($convert(self))
            }
        }

        impl<E: Into<Error> + 'static> StreamItem for Result<$item, E> {
            type Piece = $piece;

            fn into_piece(self) -> Result<$piece, Error> {
                self.map($convert).map_err(Into::into)
            }
        }
    )+)*};
}

stream_items! {
    Bytes, BytesMut, Vec<u8>, Box<[u8]>, &'static [u8], String, &'static str => Bytes: Bytes::from;
    Arc<[u8]>, Cow<'static, [u8]> => Bytes: Bytes::from_owner;
    Box<str>, Arc<str>, Cow<'static, str> => Bytes: copy_text;
    Event => Event: std::convert::identity;
}

fn copy_text(text: impl AsRef<str>) -> Bytes {
    Bytes::copy_from_slice(text.as_ref().as_bytes())
}

#[diagnostic::on_unimplemented(
    message = "a stream of `{Self}` cannot be a body",
    label = "this stream's items are neither serde values, bytes, text nor events",
    note = "derive `serde::Serialize` for them, or map each to `Bytes`, `String` or `jaxrs::sse::Event`"
)]
pub trait StreamValue: Serialize + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + 'static> StreamValue for T {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be returned, because it cannot move between threads",
    label = "jaxrs writes the body after the method has returned, possibly on another thread",
    note = "a returned value must be `Send + Sync`, and a stream must be `Send`: replace `Rc` \
            with `Arc`, and `RefCell` with `Mutex`"
)]
pub trait Shareable: Send + Sync + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync + 'static> Shareable for T {}

impl<S: Stream<Item: StreamItem> + Send + 'static> Probe<S, 3> {
    pub fn writable(&self) -> Writable<S> {
        Writable::converted(
            <S::Item as StreamItem>::Piece::entity_type(),
            |stream, _| <S::Item as StreamItem>::Piece::entity(stream),
        )
    }
}

// In a `JsonStream`, even strings are written as JSON values.
impl<T> Probe<JsonStream<T>> {
    pub fn writable(&self) -> Writable<JsonStream<T>>
    where
        T: StreamValue,
    {
        Writable::converted(
            EntityType::custom::<JsonTexts>(),
            |values: JsonStream<T>, _| values.into(),
        )
    }
}

// The bounds are on the method. Otherwise a stream of `Result`s that fails them would fall through
// to the next rank, where serde would send its errors as values.
impl<S: Stream<Item = Result<T, E>> + Send + 'static, T, E> Probe<S, 4> {
    pub fn writable(&self) -> Writable<S>
    where
        T: StreamValue,
        E: Into<Error>,
    {
        Writable::converted(EntityType::custom::<JsonTexts>(), |stream, _| {
            JsonStream::try_new(stream).into()
        })
    }
}

impl<S: Stream + Send + 'static> Probe<S, 5> {
    pub fn writable(&self) -> Writable<S>
    where
        S::Item: StreamValue,
    {
        Writable::converted(EntityType::custom::<JsonTexts>(), |stream, _| {
            JsonStream::new(stream).into()
        })
    }
}

impl<R: AsyncRead + Send + 'static> Probe<R, 6> {
    pub fn writable(&self) -> Writable<R> {
        Writable::converted(Bytes::entity_type(), |reader, _| {
            StreamingOutput::from_reader(reader).into()
        })
    }
}

#[diagnostic::on_unimplemented(
    message = "a tuple cannot set the status of a response whose body is `{Self}`",
    label = "this form needs one of axum's response types, and `{Self}` is not one",
    note = "return a `Response<{Self}>`, as in `Response::new(status).entity(value)`"
)]
pub trait TakesStatusFromTuple {}

impl<B> Probe<(StatusCode, B), 7> {
    pub fn writable(&self) -> Writable<(StatusCode, B)>
    where
        B: TakesStatusFromTuple,
    {
        Writable::Nothing
    }
}

impl<B> Probe<B, 8> {
    pub fn writable(&self) -> Writable<B>
    where
        B: Shareable,
    {
        Writable::Typed(EntityType::custom::<B>(), Entity::new)
    }
}
