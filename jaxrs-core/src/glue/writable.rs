//! What kind of entity a method returns.

use std::borrow::Cow;

use bytes::Bytes;
use futures_core::Stream;
use http::StatusCode;
use serde::Serialize;
use tokio::io::AsyncRead;

use super::Probe;
use crate::body::StreamingOutput;
use crate::sse::{Event, EventStream};
use crate::util::BoxError;
use crate::{Entity, EntityType, Error, Problem, Response};

pub enum Writable<B> {
    Nothing,
    Typed(EntityType, fn(B, EntityType) -> Entity),
    Untyped(fn(B) -> Entity),
    /// It brings its own status.
    Whole(fn(B) -> Response),
}

impl<B> Writable<B> {
    pub(super) fn respond(&self, value: B) -> Response {
        match self {
            Self::Nothing => Response::no_content(),
            Self::Typed(entity_type, erase) => Response::ok(erase(value, *entity_type)),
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
    Bytes => Writable::Typed(EntityType::custom::<Bytes>(), Entity::new),
    tokio::fs::File => Writable::Typed(EntityType::custom::<tokio::fs::File>(), Entity::new),
    std::fs::File => Writable::Typed(EntityType::custom::<tokio::fs::File>(), |file, _| file.into()),
}

impl<B: http_body::Body<Error: Into<BoxError>> + Send + 'static> Probe<http::Response<B>> {
    pub fn writable(&self) -> Writable<http::Response<B>> {
        Writable::Whole(Response::from)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an entity",
    label = "this `Result` is inside another `Result` or a `Response`",
    note = "serde would send its error as a 200; unwrap it with `?` in the method"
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

// axum could answer with these too, but they say nothing of a status or of headers.
plain_values! {
    {} String,
    {} &'static str,
    {} Box<str>,
    {} Cow<'static, str>,
    {} Vec<u8>,
    {} &'static [u8],
    {} Box<[u8]>,
    {} Cow<'static, [u8]>,
    {const N: usize} [u8; N],
    {const N: usize} &'static [u8; N],
    {K, V, const N: usize} [(K, V); N],
    {T} (T,),
}

// Rank 1 is the axum adapter's, so that a type with a status of its own keeps it.
impl<B: Serialize + Send + Sync + 'static> Probe<B, 2> {
    pub fn writable(&self) -> Writable<B> {
        Writable::Typed(EntityType::serializable::<B>(), Entity::new)
    }
}

#[diagnostic::on_unimplemented(
    message = "a stream of `{Self}` cannot be a body",
    label = "this stream's items are neither bytes, text nor events",
    note = "map each item to `Bytes`, `Vec<u8>`, `String` or `jaxrs::sse::Event`, alone or in a `Result`"
)]
pub trait StreamItem: Sized + 'static {
    type Piece: Piece;
    fn into_piece(self) -> Result<Self::Piece, Error>;
}

pub trait Piece: Sized + 'static {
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
    fn entity_type() -> EntityType {
        EntityType::custom::<EventStream>()
    }

    fn entity<S: Stream<Item: StreamItem<Piece = Self>> + Send + 'static>(stream: S) -> Entity {
        EventStream::from_items(stream, StreamItem::into_piece).into()
    }
}

macro_rules! stream_items {
    ($($item:ty => $piece:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl StreamItem for $item {
            type Piece = $piece;

            fn into_piece(self) -> Result<$piece, Error> {
                Ok(self.into())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<E: Into<Error> + 'static> StreamItem for Result<$item, E> {
            type Piece = $piece;

            fn into_piece(self) -> Result<$piece, Error> {
                self.map(Into::into).map_err(Into::into)
            }
        }
    )*};
}

stream_items!(Bytes => Bytes, Vec<u8> => Bytes, &'static [u8] => Bytes, String => Bytes, &'static str => Bytes, Event => Event);

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be returned, because it cannot move between threads",
    label = "a body is written after the method has returned",
    note = "an entity must be `Send + Sync`, and a stream `Send`: use `Arc` for `Rc`, and `Mutex` for `RefCell`"
)]
pub trait Shareable: Send + Sync + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync + 'static> Shareable for T {}

impl<S: Stream + Send + 'static> Probe<S, 3> {
    pub fn writable(&self) -> Writable<S>
    where
        S::Item: StreamItem,
    {
        Writable::Typed(
            <S::Item as StreamItem>::Piece::entity_type(),
            |stream, _| <S::Item as StreamItem>::Piece::entity(stream),
        )
    }
}

impl<R: AsyncRead + Send + 'static> Probe<R, 4> {
    pub fn writable(&self) -> Writable<R> {
        Writable::Typed(Bytes::entity_type(), |reader, _| {
            StreamingOutput::from_reader(reader).into()
        })
    }
}

#[diagnostic::on_unimplemented(
    message = "a tuple cannot give `{Self}` a status",
    label = "axum's form, but `{Self}` is not one of its responses",
    note = "return `Response<{Self}>`, made by `Response::new(status).entity(value)`"
)]
pub trait TakesStatusFromTuple {}

impl<B> Probe<(StatusCode, B), 5> {
    pub fn writable(&self) -> Writable<(StatusCode, B)>
    where
        B: TakesStatusFromTuple,
    {
        Writable::Nothing
    }
}

impl<B> Probe<B, 6> {
    pub fn writable(&self) -> Writable<B>
    where
        B: Shareable,
    {
        Writable::Typed(EntityType::custom::<B>(), Entity::new)
    }
}
