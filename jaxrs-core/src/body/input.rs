mod waiting;

use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, Waker, ready};
use std::time::Duration;

use bytes::{Buf, Bytes, BytesMut};
use futures_core::Stream;
use http::StatusCode;
use http_body::{Body as _, Frame};
use tokio::io::{AsyncBufRead, AsyncRead, ReadBuf};

pub(crate) use self::waiting::Terms;
use super::Body;
use super::pace::Pace;
use crate::error::http_cause;
use crate::util::opaque_debug;
use crate::{HttpError, Limits};

/// An incoming body, read as it arrives. Take one as a method's entity to stream an upload.
///
/// It implements `AsyncRead`, `AsyncBufRead` and `Stream` (of `Bytes`). Its I/O errors wrap an
/// [`HttpError`], so passing one on with `?` gives the right status: 413 for a body over a
/// [limit](Limits), 408 for a stalled client, and 400 for a body that breaks off.
///
/// ```
/// # use jaxrs::prelude::*;
/// # use jaxrs::body::BodyInput;
/// # struct Uploads;
/// #[resource]
/// impl Uploads {
///     #[post]
///     async fn count(&self, mut input: BodyInput) -> std::io::Result<usize> {
///         let mut length = 0;
///         while let Some(chunk) = input.chunk().await? {
///             length += chunk.len();
///         }
///         Ok(length)
///     }
/// }
/// ```
#[doc(alias = "InputStream", alias = "NonBlockingInputStream")]
#[doc(alias = "AsynchronousBodyInputStream")]
pub struct BodyInput {
    source: Body,
    unread: Bytes,
    received: u64,
    pub(crate) limits: InputLimits,
    /// Whether this is the request's original body, not a replacement from a provider.
    pub(crate) is_as_sent: bool,
    /// Whether the body is being collected in memory rather than streamed. Only then do `terms`
    /// apply.
    pub(crate) is_kept: bool,
    /// Whether the body is collected for a decoder, whose output will be larger than the body.
    may_expand: bool,
    pub(crate) terms: Terms,
    /// The body's timer, created the first time that a read has to wait.
    pace: Option<Pin<Box<Pace>>>,
    state: State,
}

enum State {
    Open,
    Ended,
    /// Empty, because the body has been moved out.
    Taken,
    /// The error is kept, so that a second read cannot mistake a broken body for a complete one.
    Failed(HttpError),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct InputLimits {
    pub(crate) in_memory: u64,
    pub(crate) total: u64,
    pub(crate) stall: Duration,
}

impl InputLimits {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            in_memory: limits.entity_size,
            total: limits.stream_size,
            stall: limits.stall_timeout,
        }
    }

    /// The limits for a body all of which will end up in memory.
    pub(crate) fn buffered(self) -> Self {
        Self {
            total: self.in_memory,
            ..self
        }
    }
}

impl BodyInput {
    #[inline]
    pub(crate) fn new(source: Body, limits: InputLimits) -> Self {
        Self {
            source,
            unread: Bytes::new(),
            received: 0,
            limits,
            is_as_sent: false,
            is_kept: false,
            may_expand: false,
            terms: Terms::default(),
            pace: None,
            state: State::Open,
        }
    }

    /// Creates a body that reads from `reader`. A reader interceptor can use this to put a decoder
    /// around the original body.
    pub fn from_reader(reader: impl AsyncRead + Send + 'static) -> Self {
        Body::new(ReaderBody {
            reader,
            buffer: BytesMut::new(),
        })
        .into()
    }

    /// Returns the next chunk of bytes, or `None` at the end of the body.
    pub async fn chunk(&mut self) -> io::Result<Option<Bytes>> {
        poll_fn(|cx| self.poll_chunk(cx)).await.transpose()
    }

    /// Reads the rest of the body into memory, and fails if it is larger than
    /// [`Limits::entity_size`]. For a request's body, [`Limits::with_body_memory`] and
    /// [`Limits::with_min_body_rate`] apply too.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> std::io::Result<()> {
    /// use jaxrs::body::BodyInput;
    ///
    /// let mut input = BodyInput::from_reader(&b"id,name"[..]);
    /// assert_eq!(input.bytes().await?, "id,name");
    /// assert_eq!(input.chunk().await?, None);
    /// # Ok(())
    /// # }
    /// ```
    pub fn bytes(&mut self) -> impl Future<Output = io::Result<Bytes>> + Send {
        self.limits = self.limits.buffered();
        self.is_kept = true;
        let mut first = Bytes::new();
        let mut joined = Vec::new();
        poll_fn(move |cx| {
            while let Some(chunk) = ready!(self.poll_chunk(cx)).transpose()? {
                if first.is_empty() && joined.is_empty() {
                    first = chunk;
                } else {
                    joined.extend_from_slice(&std::mem::take(&mut first));
                    joined.extend_from_slice(&chunk);
                }
            }
            Poll::Ready(Ok(match joined.is_empty() {
                true => std::mem::take(&mut first),
                false => std::mem::take(&mut joined).into(),
            }))
        })
    }

    /// Reads without waiting. Returns `Ok(0)` at the end of the body, and an error of kind
    /// `WouldBlock` if no data has arrived yet.
    #[doc(alias = "tryRead")]
    pub fn try_read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut buffer = ReadBuf::new(buffer);
        match Pin::new(self).poll_read(&mut Context::from_waker(Waker::noop()), &mut buffer) {
            Poll::Ready(result) => result.map(|()| buffer.filled().len()),
            Poll::Pending => Err(io::ErrorKind::WouldBlock.into()),
        }
    }

    /// Whether a read would finish at once: with data, the end or an error.
    #[doc(alias = "isReady")]
    pub fn is_ready(&mut self) -> bool {
        self.poll_fill(&mut Context::from_waker(Waker::noop()))
            .is_ready()
    }

    /// How many bytes the next read can return without waiting. It is 0 only if none are available.
    pub fn available(&mut self) -> usize {
        if self.is_ready() {
            self.unread.len()
        } else {
            0
        }
    }

    /// Receives the rest of the body into memory without consuming it.
    pub(crate) async fn preload(&mut self, is_encoded: bool) -> io::Result<Bytes> {
        self.may_expand = is_encoded;
        self.unread = self.bytes().await?;
        Ok(self.unread.clone())
    }

    /// Returns the next bytes without consuming them. The slice is empty only at the end.
    pub(crate) async fn peek(&mut self) -> io::Result<&[u8]> {
        poll_fn(|cx| self.poll_fill(cx)).await?;
        Ok(&self.unread)
    }

    /// Waits until it is known whether any byte is left.
    pub(crate) async fn is_exhausted(&mut self) -> io::Result<bool> {
        Ok(self.peek().await?.is_empty())
    }

    /// Whether the body is empty, as far as that is known without reading.
    pub(crate) fn is_known_empty(&mut self) -> bool {
        self.unread.is_empty() && self.source.has_ended()
    }

    /// Moves the body out. The empty body left behind keeps the request's share of the budget
    /// alive.
    #[inline]
    pub(crate) fn take(&mut self) -> Self {
        let mut empty = Self::new(Body::empty(), self.limits);
        empty.state = State::Taken;
        empty.terms = self.terms.clone();
        // A reader that takes the body may hand it to the method as a stream.
        self.stop_keeping();
        std::mem::replace(self, empty)
    }

    pub(crate) fn is_taken(&self) -> bool {
        matches!(self.state, State::Taken)
    }

    /// Puts `input` in this one's place, under the same limits.
    pub(crate) fn replace(&mut self, input: Self) {
        *self = Self {
            limits: self.limits,
            terms: std::mem::take(&mut self.terms),
            ..input
        };
    }

    /// The error that reading the body ended in, if any. Set `ran_out_of_room` if the body's
    /// consumer refused it as too large: having passed the in-memory limit then counts as such an
    /// error.
    pub(super) fn failure(&mut self, ran_out_of_room: bool) -> Option<HttpError> {
        if ran_out_of_room && self.received > self.limits.in_memory {
            self.limits = self.limits.buffered();
            self.fail(self.too_large());
        }
        match &self.state {
            State::Failed(error) => error.duplicate(),
            _ => None,
        }
    }

    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Option<io::Result<Bytes>>> {
        ready!(self.poll_fill(cx))?;
        Poll::Ready((!self.unread.is_empty()).then(|| Ok(std::mem::take(&mut self.unread))))
    }

    /// Reads at most `length` bytes. The result is empty only at the end.
    #[cfg(feature = "multipart")]
    pub(crate) fn poll_piece(
        &mut self,
        cx: &mut Context<'_>,
        length: usize,
    ) -> Poll<io::Result<Bytes>> {
        ready!(self.poll_fill(cx))?;
        Poll::Ready(Ok(self.unread.split_to(length.min(self.unread.len()))))
    }

    /// Makes `unread` non-empty, unless the body has ended.
    fn poll_fill(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        loop {
            match &self.state {
                State::Failed(error) => return Poll::Ready(Err(io_error(error))),
                State::Ended | State::Taken => return Poll::Ready(Ok(())),
                // Count the announced length too, so that a body that is too long is refused
                // unread.
                State::Open => {
                    if self.received.saturating_add(self.source.size().lower()) > self.limits.total
                    {
                        self.fail(self.too_large());
                        continue;
                    }
                }
            }
            if !self.unread.is_empty() {
                return Poll::Ready(Ok(()));
            }
            if let Err(error) = ready!(self.poll_source(cx)) {
                self.fail(error);
            }
        }
    }

    /// Takes the source's next frame, or notes its end.
    #[inline]
    fn poll_source(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), HttpError>> {
        if self.charged_share().is_some() {
            ready!(self.poll_memory(cx))?;
        }
        match Pin::new(&mut self.source).poll_frame(cx) {
            Poll::Ready(None) => self.close(State::Ended),
            Poll::Ready(Some(frame)) => {
                let frame = frame.map_err(|error| broken(&error))?;
                self.unread = frame.into_data().unwrap_or_default();
                self.received += self.unread.len() as u64;
                if self.pace.is_some() {
                    self.note_arrival()?;
                }
            }
            Poll::Pending => return self.poll_stall(cx).map(Err),
        }
        Poll::Ready(Ok(()))
    }

    #[inline]
    fn close(&mut self, state: State) {
        self.state = state;
        if let Some(share) = self.charged_share() {
            share.stop_growing();
        }
    }

    #[cold]
    fn fail(&mut self, error: HttpError) {
        self.unread.clear();
        self.close(State::Failed(error));
    }

    #[cold]
    fn too_large(&self) -> HttpError {
        let total = self.limits.total;
        let setting = match total == self.limits.in_memory {
            true => "entity_size",
            false => "stream_size",
        };
        let detail = format!("the body is larger than the limit of {total} bytes");
        HttpError::past_limit(StatusCode::PAYLOAD_TOO_LARGE, setting, detail)
    }
}

/// Turns the source's error into a 400. If the source is a decoder around another `BodyInput`, the
/// error may already hold an `HttpError`, which is kept.
fn broken(error: &io::Error) -> HttpError {
    let known = http_cause(error).and_then(HttpError::duplicate);
    known.unwrap_or_else(|| HttpError::bad_request(format!("the body could not be read: {error}")))
}

fn io_error(error: &HttpError) -> io::Error {
    let kind = match error.status() {
        StatusCode::REQUEST_TIMEOUT => io::ErrorKind::TimedOut,
        StatusCode::PAYLOAD_TOO_LARGE => io::ErrorKind::FileTooLarge,
        StatusCode::SERVICE_UNAVAILABLE => io::ErrorKind::ResourceBusy,
        _ => io::ErrorKind::InvalidData,
    };
    (error.duplicate()).map_or_else(|| kind.into(), |error| io::Error::new(kind, error))
}

/// The body has the default [`Limits`] until it is given to a context, which applies its own.
impl From<Body> for BodyInput {
    fn from(body: Body) -> Self {
        Self::new(body, InputLimits::new(&Limits::default()))
    }
}

impl From<Bytes> for BodyInput {
    fn from(bytes: Bytes) -> Self {
        Body::from(bytes).into()
    }
}

impl Stream for BodyInput {
    type Item = io::Result<Bytes>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.get_mut().poll_chunk(cx)
    }
}

impl AsyncRead for BodyInput {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(self.poll_fill(cx))?;
        let length = self.unread.len().min(buffer.remaining());
        buffer.put_slice(&self.unread[..length]);
        self.unread.advance(length);
        Poll::Ready(Ok(()))
    }
}

impl AsyncBufRead for BodyInput {
    fn poll_fill_buf(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let this = self.get_mut();
        ready!(this.poll_fill(cx))?;
        Poll::Ready(Ok(&this.unread))
    }

    fn consume(mut self: Pin<&mut Self>, length: usize) {
        let length = length.min(self.unread.len());
        self.unread.advance(length);
    }
}

opaque_debug!(BodyInput);

pin_project_lite::pin_project! {
    pub(super) struct ReaderBody<R> {
        #[pin]
        pub(super) reader: R,
        pub(super) buffer: BytesMut,
    }
}

impl<R: AsyncRead> http_body::Body for ReaderBody<R> {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        // Yield to the runtime now and then. A decoder can expand bytes that have already arrived
        // into a gigabyte without ever returning `Pending`.
        let budget = ready!(tokio::task::coop::poll_proceed(cx));
        let this = self.project();
        if this.buffer.len() < 1024 {
            *this.buffer = BytesMut::zeroed(32 * 1024);
        }
        let mut unfilled = ReadBuf::new(this.buffer);
        ready!(this.reader.poll_read(cx, &mut unfilled))?;
        budget.made_progress();
        let length = unfilled.filled().len();
        Poll::Ready((length > 0).then(|| Ok(Frame::data(this.buffer.split_to(length).freeze()))))
    }
}
