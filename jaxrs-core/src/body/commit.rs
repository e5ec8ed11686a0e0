//! The committing output, which buffers a body until it ends, outgrows the buffer or is flushed.
//!
//! To commit is to send the head, after which the status and headers cannot change. A body that
//! ends before it commits gets a Content-Length, and its writer's error can still become a
//! response.
//!
//! The writer's future is first polled as part of the request. If it commits, the same future moves
//! into the response body. The connection then polls it, which gives back-pressure without a task
//! or a channel.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker, ready};

use bytes::{Bytes, BytesMut};
use http::HeaderMap;
use http_body::Frame;

use super::BodyOutput;
use crate::Error;
use crate::util::{BoxFuture, lock};

/// How many bytes a committed writer may queue before it has to wait for the connection.
const WINDOW: usize = 32 * 1024;

/// The state shared by the writing side ([`BodyOutput`]) and the sending side ([`CommitBuffer`]).
#[derive(Default)]
pub(super) struct Sink {
    /// How many bytes are buffered before committing. `None` collects everything and never commits.
    capacity: Option<usize>,
    chunks: VecDeque<Bytes>,
    tail: BytesMut,
    queued: usize,
    headers: HeaderMap,
    committed: bool,
    head_sent: bool,
    closed: bool,
    writer: Option<Waker>,
    sender: Option<Waker>,
}

impl Sink {
    pub(super) fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.closed {
            let message = "the body has ended or its receiver has gone";
            return Poll::Ready(Err(io::Error::new(io::ErrorKind::BrokenPipe, message)));
        }
        if self.committed && self.queued >= WINDOW {
            self.writer = Some(cx.waker().clone());
            return Poll::Pending;
        }
        Poll::Ready(Ok(()))
    }

    pub(super) fn is_committed(&self) -> bool {
        self.committed
    }

    /// Copies up to [`WINDOW`] bytes of `data`, and returns how many.
    pub(super) fn write(&mut self, data: &[u8]) -> usize {
        let data = &data[..data.len().min(WINDOW)];
        self.tail.extend_from_slice(data);
        self.queued += data.len();
        self.commit_if_full();
        data.len()
    }

    pub(super) fn push(&mut self, data: Bytes) {
        if data.len() < 4096 {
            self.write(&data);
        } else {
            self.push_whole(data);
            self.commit_if_full();
        }
    }

    /// Queues `data` without committing, however large it is. It is already in memory, so streaming
    /// it would save nothing.
    pub(super) fn push_whole(&mut self, data: Bytes) {
        self.seal_tail();
        self.queued += data.len();
        self.chunks.extend((!data.is_empty()).then_some(data));
    }

    pub(super) fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_ready(cx))?;
        if self.capacity.is_none() || (self.head_sent && self.queued == 0) {
            return Poll::Ready(Ok(()));
        }
        self.commit();
        self.writer = Some(cx.waker().clone());
        Poll::Pending
    }

    fn commit_if_full(&mut self) {
        if self.committed || self.capacity.is_some_and(|capacity| self.queued > capacity) {
            self.commit();
        }
    }

    fn commit(&mut self) {
        self.committed = true;
        wake(&mut self.sender);
    }

    fn seal_tail(&mut self) {
        if !self.tail.is_empty() {
            self.chunks.push_back(self.tail.split().freeze());
        }
    }

    fn next_chunk(&mut self) -> Option<Bytes> {
        if self.chunks.is_empty() {
            self.seal_tail();
        }
        let chunk = self.chunks.pop_front()?;
        self.queued -= chunk.len();
        wake(&mut self.writer);
        Some(chunk)
    }

    fn close(&mut self) {
        self.closed = true;
        wake(&mut self.writer);
    }
}

fn wake(waker: &mut Option<Waker>) {
    if let Some(waker) = waker.take() {
        waker.wake();
    }
}

/// The sending side of a committing output. Once it is dropped, writes fail.
pub(crate) struct CommitBuffer(Arc<Mutex<Sink>>);

/// Whether a writer committed before it returned.
pub(crate) enum Committed<'a, T> {
    /// The writer returned without committing, so its error can still become a response.
    No {
        result: Result<Bytes, Error>,
        state: T,
    },
    /// The writer committed. The headers are final, and polling `body` writes the rest.
    Yes {
        headers: HeaderMap,
        body: StreamedBody<'a, T>,
    },
}

impl CommitBuffer {
    pub(crate) fn new(capacity: usize) -> Self {
        Self(Arc::new(Mutex::new(Sink {
            capacity: Some(capacity),
            ..Sink::default()
        })))
    }

    /// A buffer that only collects.
    pub(crate) fn unbounded() -> Self {
        Self(Arc::default())
    }

    pub(crate) fn output(&self) -> BodyOutput {
        BodyOutput::to_sink(Arc::clone(&self.0))
    }

    /// All that was written, in one piece.
    pub(crate) fn into_bytes(self) -> Bytes {
        let mut sink = lock(&self.0);
        sink.seal_tail();
        match sink.chunks.make_contiguous() {
            [whole] => std::mem::take(whole),
            chunks => chunks.concat().into(),
        }
    }

    /// Polls `writer`, which writes to [`Self::output`], until it returns or commits.
    pub(crate) async fn drive<'a, T>(
        self,
        writer: BoxFuture<'a, (Result<(), Error>, T)>,
    ) -> Committed<'a, T> {
        let mut body = StreamedBody {
            buffer: self,
            writer: Some(writer),
            failure: None,
        };
        let finished = poll_fn(|cx| {
            let finished = body.poll_writer(cx);
            let mut sink = lock(&body.buffer.0);
            if finished.is_none() && !sink.committed {
                sink.sender = Some(cx.waker().clone());
                return Poll::Pending;
            }
            Poll::Ready(finished)
        })
        .await;

        let mut sink = lock(&body.buffer.0);
        let committed = sink.committed;
        let headers = std::mem::take(&mut sink.headers);
        sink.head_sent = true;
        wake(&mut sink.writer);
        drop(sink);
        match finished {
            Some((result, state)) if !committed => Committed::No {
                result: result.map(|()| body.buffer.into_bytes()),
                state,
            },
            finished => {
                if let Some((result, _)) = finished {
                    body.finish(result);
                }
                Committed::Yes { headers, body }
            }
        }
    }
}

impl Drop for CommitBuffer {
    fn drop(&mut self) {
        lock(&self.0).close();
    }
}

/// Records the headers to send should the next write commit.
pub(super) fn offer_headers(sink: &Mutex<Sink>, headers: &HeaderMap) {
    let mut sink = lock(sink);
    if !sink.committed {
        sink.headers.clone_from(headers);
    }
}

/// The body of a committed message; polling it runs the writer.
pub(crate) struct StreamedBody<'a, T> {
    buffer: CommitBuffer,
    writer: Option<BoxFuture<'a, (Result<(), Error>, T)>>,
    failure: Option<Failure>,
}

struct Failure {
    error: Error,
    has_yielded: bool,
}

impl<T> StreamedBody<'_, T> {
    /// The error of a writer that has failed already.
    pub(crate) fn take_failure(&mut self) -> Option<Error> {
        Some(self.failure.take()?.error)
    }

    fn poll_writer(&mut self, cx: &mut Context<'_>) -> Option<(Result<(), Error>, T)> {
        // No wake-up is needed during this poll: the caller checks the sink right afterwards.
        lock(&self.buffer.0).sender = None;
        let Poll::Ready(finished) = self.writer.as_mut()?.as_mut().poll(cx) else {
            return None;
        };
        self.writer = None;
        lock(&self.buffer.0).close();
        Some(finished)
    }

    fn finish(&mut self, result: Result<(), Error>) {
        self.failure = result.err().map(|error| Failure {
            error,
            has_yielded: false,
        });
    }

    pub(crate) fn poll_chunk(
        &mut self,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, Error>>> {
        if let Some(chunk) = lock(&self.buffer.0).next_chunk() {
            return Poll::Ready(Some(Ok(chunk)));
        }
        if let Some((result, _)) = self.poll_writer(cx) {
            self.finish(result);
        }
        let mut sink = lock(&self.buffer.0);
        if let Some(chunk) = sink.next_chunk() {
            return Poll::Ready(Some(Ok(chunk)));
        }
        if self.writer.is_some() {
            sink.sender = Some(cx.waker().clone());
            return Poll::Pending;
        }
        if let Some(Failure {
            has_yielded: has_yielded @ false,
            ..
        }) = &mut self.failure
        {
            // Yield once, so that the connection sends its buffered data before the error closes
            // it.
            *has_yielded = true;
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        Poll::Ready(self.failure.take().map(|failure| Err(failure.error)))
    }
}

impl<T> http_body::Body for StreamedBody<'_, T> {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let chunk = self.get_mut().poll_chunk(cx);
        chunk
            .map_ok(Frame::data)
            .map_err(|error| io::Error::other(error.into_inner()))
    }
}
