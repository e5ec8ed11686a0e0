use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker, ready};

use bytes::{Buf, Bytes};
use http::HeaderMap;
use tokio::io::AsyncWrite;

use super::commit::{Sink, offer_headers};
use crate::util::{lock, opaque_debug};

/// An outgoing body, which a [`StreamingOutput`](super::StreamingOutput) or a message body writer
/// writes to. It implements `AsyncWrite`.
///
/// Writes go to a buffer at first, and nothing is sent. If the body ends within the buffer, the
/// response gets an exact Content-Length, and an error can still become an error response.
///
/// When the buffer overflows or is flushed, the response *commits*: its status and headers are
/// sent. From then on, writes wait for the peer, and an error breaks the response off.
///
/// Once the peer has disconnected, writes fail with `BrokenPipe`. The framework ends the body, so
/// `shutdown` does nothing.
///
/// ```
/// use jaxrs::body::{BodyOutput, StreamingOutput};
///
/// async fn report_progress(mut output: BodyOutput) -> jaxrs::Result<()> {
///     output.send("started\n").await?;
///     // Let the client see the first line now.
///     output.commit().await?;
///     output.send("done\n").await?;
///     Ok(())
/// }
///
/// let entity = StreamingOutput::new(report_progress);
/// ```
#[doc(
    alias = "OutputStream",
    alias = "CommittingOutputStream",
    alias = "BodyOutputStream"
)]
pub struct BodyOutput {
    sink: Arc<Mutex<Sink>>,
    /// The outermost of the streams that interceptors have put in front of the sink.
    wrapper: Option<Wrapper>,
    /// Set while the wrapper that writes to this output is shutting down. Its final flush is then
    /// ignored, so that it does not commit the response.
    ignore_flush: Option<Arc<AtomicBool>>,
}

type Wrapper = Arc<Mutex<Pin<Box<dyn AsyncWrite + Send>>>>;

/// A stream that an interceptor has put in front of the output, and the stream that was there
/// before.
pub(crate) struct Layer {
    wrapper: Wrapper,
    below: Option<Wrapper>,
    closing: Arc<AtomicBool>,
}

impl BodyOutput {
    pub(super) fn to_sink(sink: Arc<Mutex<Sink>>) -> Self {
        Self {
            sink,
            wrapper: None,
            ignore_flush: None,
        }
    }

    /// Writes all of `data`, without copying it if it is large.
    pub async fn send(&mut self, data: impl Into<Bytes>) -> io::Result<()> {
        let mut data: Bytes = data.into();
        poll_fn(|cx| self.poll_send(cx, &mut data)).await
    }

    /// Sends the head if it has not been sent, and waits until the connection has taken everything
    /// written so far.
    #[doc(alias = "flush")]
    pub async fn commit(&mut self) -> io::Result<()> {
        poll_fn(|cx| Pin::new(&mut *self).poll_flush(cx)).await
    }

    /// Whether the buffer would accept or refuse a write at once, without waiting.
    #[doc(alias = "isReady")]
    pub fn is_ready(&mut self) -> bool {
        lock(&self.sink)
            .poll_ready(&mut Context::from_waker(Waker::noop()))
            .is_ready()
    }

    /// Whether the head has been sent, so that headers and status can no longer change.
    #[doc(alias = "isCommitted")]
    pub fn is_committed(&self) -> bool {
        lock(&self.sink).is_committed()
    }

    pub(super) async fn ready(&mut self) -> io::Result<()> {
        poll_fn(|cx| lock(&self.sink).poll_ready(cx)).await
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, data: &mut Bytes) -> Poll<io::Result<()>> {
        if self.wrapper.is_none() {
            let mut sink = lock(&self.sink);
            ready!(sink.poll_ready(cx))?;
            sink.push(std::mem::take(data));
        }
        while !data.is_empty() {
            match ready!(Pin::new(&mut *self).poll_write(cx, data))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                written => data.advance(written),
            }
        }
        Poll::Ready(Ok(()))
    }

    /// Writes a whole entity that is already in memory. This does not commit, so the response keeps
    /// its Content-Length at any size. There is no back-pressure either, so call it only once, and
    /// use [`send`](Self::send) to write in pieces.
    ///
    /// If an interceptor has wrapped the output, this is the same as `send`.
    pub async fn send_whole(&mut self, data: impl Into<Bytes>) -> io::Result<()> {
        let data: Bytes = data.into();
        if self.wrapper.is_some() {
            return self.send(data).await;
        }
        lock(&self.sink).push_whole(data);
        Ok(())
    }

    #[cfg(feature = "multipart")]
    pub(crate) fn is_wrapped(&self) -> bool {
        self.wrapper.is_some()
    }

    pub(crate) fn offer_headers(&self, headers: &HeaderMap) {
        offer_headers(&self.sink, headers);
    }

    /// A second handle to the same stream.
    pub(crate) fn handle(&self) -> Self {
        Self {
            sink: Arc::clone(&self.sink),
            wrapper: self.wrapper.clone(),
            ignore_flush: None,
        }
    }

    /// Sends later writes through the stream that `wrap` puts in front of this one.
    pub(crate) fn wrap<W>(&mut self, wrap: impl FnOnce(Self) -> W) -> Layer
    where
        W: AsyncWrite + Send + 'static,
    {
        let closing = Arc::<AtomicBool>::default();
        let inner = Self {
            ignore_flush: Some(Arc::clone(&closing)),
            ..self.handle()
        };
        let wrapper: Wrapper = Arc::new(Mutex::new(Box::pin(wrap(inner))));
        let below = self.wrapper.replace(Arc::clone(&wrapper));
        Layer {
            wrapper,
            below,
            closing,
        }
    }

    /// Removes the layer and shuts its stream down, so that it can write its final bytes.
    pub(crate) async fn unwrap(&mut self, layer: Layer) -> io::Result<()> {
        layer.closing.store(true, Ordering::Relaxed);
        self.wrapper = layer.below;
        poll_fn(|cx| lock(&layer.wrapper).as_mut().poll_shutdown(cx)).await
    }
}

impl AsyncWrite for BodyOutput {
    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        data: &[u8],
    ) -> Poll<io::Result<usize>> {
        if let Some(wrapper) = &self.wrapper {
            return lock(wrapper).as_mut().poll_write(cx, data);
        }
        let mut sink = lock(&self.sink);
        ready!(sink.poll_ready(cx))?;
        Poll::Ready(Ok(sink.write(data)))
    }

    fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self
            .ignore_flush
            .as_ref()
            .is_some_and(|ignore| ignore.load(Ordering::Relaxed))
        {
            return Poll::Ready(Ok(()));
        }
        match &self.wrapper {
            Some(wrapper) => lock(wrapper).as_mut().poll_flush(cx),
            None => lock(&self.sink).poll_flush(cx),
        }
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

opaque_debug!(BodyOutput);
