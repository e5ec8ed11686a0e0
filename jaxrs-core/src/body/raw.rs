use std::io;
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll, ready};

use bytes::{Buf, Bytes};
use http_body::{Frame, SizeHint};

use crate::util::{BoxError, cast, exclusive, lock, opaque_debug};

/// The body of an `http::Request` or `http::Response`, as tower services pass it. It implements
/// `http_body::Body`.
///
/// ```
/// use jaxrs::body::{Body, BodyInput};
/// use jaxrs::{Bytes, http};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let response = http::Response::new(Body::from(Bytes::from("hello")));
///
/// // To read a body, convert it to a `BodyInput`.
/// let bytes = BodyInput::from(response.into_body()).bytes().await?;
/// assert_eq!(bytes, "hello");
/// # Ok(())
/// # }
/// ```
pub struct Body(Kind);

enum Kind {
    /// No content and no known length, so that an outer layer does not add `Content-Length: 0`.
    Absent,
    Empty,
    Bytes(Bytes),
    Stream(Mutex<Pin<Box<dyn http_body::Body<Data = Bytes, Error = io::Error> + Send>>>),
}

impl Body {
    /// Wraps any other `http_body::Body`.
    #[inline]
    pub fn new<B>(body: B) -> Self
    where
        B: http_body::Body + Send + 'static,
        B::Error: Into<Box<dyn std::error::Error + Send + Sync>>,
    {
        match cast::<Self, B>(body) {
            Ok(body) => body,
            Err(body) if body.is_end_stream() => Self::empty(),
            Err(body) => Self(Kind::Stream(Mutex::new(Box::pin(Adapter { body })))),
        }
    }

    /// A body of zero bytes.
    #[inline]
    pub const fn empty() -> Self {
        Self(Kind::Empty)
    }

    pub(crate) const fn absent() -> Self {
        Self(Kind::Absent)
    }

    /// Whether the body is complete in memory, not a stream.
    pub(crate) fn is_in_memory(&self) -> bool {
        !matches!(self.0, Kind::Stream(_))
    }

    /// `size_hint` without the lock.
    pub(crate) fn size(&mut self) -> SizeHint {
        match &mut self.0 {
            Kind::Stream(body) => exclusive(body).size_hint(),
            _ => http_body::Body::size_hint(self),
        }
    }

    /// `is_end_stream` without the lock.
    #[inline]
    pub(crate) fn has_ended(&mut self) -> bool {
        match &mut self.0 {
            Kind::Stream(body) => exclusive(body).is_end_stream(),
            _ => http_body::Body::is_end_stream(self),
        }
    }
}

impl Default for Body {
    fn default() -> Self {
        Self::empty()
    }
}

impl From<Bytes> for Body {
    #[inline]
    fn from(bytes: Bytes) -> Self {
        Self(Kind::Bytes(bytes))
    }
}

impl http_body::Body for Body {
    type Data = Bytes;
    type Error = io::Error;

    #[inline]
    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        match &mut self.get_mut().0 {
            Kind::Absent | Kind::Empty => Poll::Ready(None),
            Kind::Stream(body) => exclusive(body).as_mut().poll_frame(cx),
            kind @ Kind::Bytes(_) => Poll::Ready(match std::mem::replace(kind, Kind::Empty) {
                Kind::Bytes(bytes) if !bytes.is_empty() => Some(Ok(Frame::data(bytes))),
                _ => None,
            }),
        }
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        match &self.0 {
            Kind::Absent | Kind::Empty => true,
            Kind::Bytes(bytes) => bytes.is_empty(),
            Kind::Stream(body) => lock(body).is_end_stream(),
        }
    }

    #[inline]
    fn size_hint(&self) -> SizeHint {
        match &self.0 {
            Kind::Absent => SizeHint::new(),
            Kind::Empty => SizeHint::with_exact(0),
            Kind::Bytes(bytes) => SizeHint::with_exact(bytes.len() as u64),
            Kind::Stream(body) => lock(body).size_hint(),
        }
    }
}

opaque_debug!(Body);

pin_project_lite::pin_project! {
    struct Adapter<B> {
        #[pin]
        body: B,
    }
}

impl<B: http_body::Body<Error: Into<BoxError>>> http_body::Body for Adapter<B> {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        Poll::Ready(ready!(self.project().body.poll_frame(cx)).map(|frame| {
            match frame {
                Ok(frame) => Ok(frame.map_data(|mut data| data.copy_to_bytes(data.remaining()))),
                Err(error) => Err(error
                    .into()
                    .downcast()
                    .map_or_else(io::Error::other, |io| *io)),
            }
        }))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
