//! Works out the return type of an API trait's client method from that of the server's method.
//!
//! The result is a type in a signature, where a probe's methods cannot be called. So the macro
//! reads associated constants of [`Ask`] instead. Where its bounds hold, an inherent constant
//! shadows the default in [`Otherwise`].

use std::marker::PhantomData;

use bytes::{Bytes, BytesMut};
use futures_core::Stream;
use jaxrs_core::body::{Body, JsonStream, StreamingOutput};
use jaxrs_core::glue::{Piece, StreamItem};
use jaxrs_core::sse::EventStream;
use jaxrs_core::{Entity, Response};
use serde::Serialize;
use tokio::io::AsyncRead;

use crate::{ClientResponse, EventSource, ResponseStream};

pub mod kind {
    pub const VALUE: u8 = 0;
    pub const BYTES: u8 = 1;
    pub const STREAM: u8 = 2;
    pub const EVENTS: u8 = 3;
    pub const WHOLE: u8 = 4;
    pub const VALUES: u8 = 5;
    pub const RESULTS: u8 = 6;

    /// Returns the first kind in `answers`, or `otherwise` if all are `None`.
    pub const fn first(answers: &[Option<u8>], otherwise: u8) -> u8 {
        match answers {
            [] => otherwise,
            [Some(kind), ..] => *kind,
            [None, others @ ..] => first(others, otherwise),
        }
    }
}

/// Asks how a `T` is received. The ranks follow the order in which a server decides how to write
/// it.
pub struct Ask<T: ?Sized, const RANK: u8 = 0>(PhantomData<T>);

pub trait Otherwise {
    const KIND: Option<u8> = None;
    const IS_RESULT: bool = false;
}

impl<T: ?Sized, const RANK: u8> Otherwise for Ask<T, RANK> {}

impl<T, E> Ask<Result<T, E>> {
    pub const IS_RESULT: bool = true;
}

macro_rules! kinds {
    ($({$($generics:tt)*} $type:ty, $rank:literal => $kind:expr,)*) => {$(
        impl<$($generics)*> Ask<$type, $rank> {
            pub const KIND: Option<u8> = Some($kind);
        }
    )*};
}

kinds! {
    {} BytesMut, 0 => kind::BYTES,
    {const N: usize} [u8; N], 0 => kind::BYTES,
    {} Body, 0 => kind::STREAM,
    {} StreamingOutput, 0 => kind::STREAM,
    {} std::fs::File, 0 => kind::STREAM,
    {} EventStream, 0 => kind::EVENTS,
    {T} JsonStream<T>, 0 => kind::VALUE,
    {} Entity, 0 => kind::WHOLE,
    {B} Response<B>, 0 => kind::WHOLE,
    {B} http::Response<B>, 0 => kind::WHOLE,
    {T: Serialize} T, 1 => kind::VALUE,
    {S: Stream<Item: StreamItem>} S, 2 => stream_of::<S::Item>(),
    {S: Stream<Item = Result<T, E>>, T, E} S, 3 => kind::RESULTS,
    {S: Stream} S, 4 => kind::VALUES,
    {R: AsyncRead} R, 5 => kind::STREAM,
}

const fn stream_of<I: StreamItem>() -> u8 {
    match I::Piece::IS_EVENT {
        true => kind::EVENTS,
        false => kind::STREAM,
    }
}

/// The type that the client returns: `T` itself, unless the entity `B` is of a `KIND` that is
/// received as another type, as a file is received as a `ResponseStream`.
pub type Reply<T, B, const KIND: u8> = <B as Received<T, KIND>>::As;

pub trait Received<T, const KIND: u8> {
    type As;
}

macro_rules! received {
    ($($kind:ident => $type:ty,)*) => {$(
        impl<T, B> Received<T, { kind::$kind }> for B {
            type As = $type;
        }
    )*};
}

received! {
    VALUE => T,
    BYTES => Bytes,
    STREAM => ResponseStream,
    EVENTS => EventSource,
    WHOLE => ClientResponse,
}

impl<T, B: Stream> Received<T, { kind::VALUES }> for B {
    type As = JsonStream<B::Item>;
}

impl<T, B: Stream<Item = Result<V, E>>, V, E> Received<T, { kind::RESULTS }> for B {
    type As = JsonStream<V>;
}

/// The `Ok` type if `T` is an alias of a `Result`, and otherwise `T`.
pub type Success<T, const IS_RESULT: bool> = <T as Succeeds<IS_RESULT>>::With;

pub trait Succeeds<const IS_RESULT: bool> {
    type With;
}

impl<T> Succeeds<false> for T {
    type With = T;
}

impl<T, E> Succeeds<true> for Result<T, E> {
    type With = T;
}
