//! Body wrappers that enforce the timeout and record why a body failed.
//!
//! The failure is recorded separately because hyper or a reader, which sits between the body and
//! the caller, rewords or swallows the body's errors.

use std::io;
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use http_body::{Body as _, Frame, SizeHint};
use jaxrs_core::body::Body;
use tokio::time::{Instant, Sleep};

use crate::{ClientError, ClientErrorKind};

/// A large entity is sent in chunks of this size, so that a slow link still shows progress.
const CHUNK_SIZE: usize = 64 * 1024;

/// The first failure of a body.
#[derive(Clone, Default)]
pub(crate) struct Failure(Arc<OnceLock<ClientError>>);

impl Failure {
    pub(crate) fn get(&self) -> Option<ClientError> {
        self.0.get().cloned()
    }

    pub(crate) fn record(&self, error: ClientError) -> io::Error {
        io::Error::other(self.0.get_or_init(|| error).clone())
    }
}

/// The time at which a request last made progress.
#[derive(Clone)]
pub(crate) struct Progress {
    last: Arc<Mutex<Instant>>,
    failure: Failure,
}

impl Progress {
    pub(crate) fn new() -> Self {
        Self {
            last: Arc::new(Mutex::new(Instant::now())),
            failure: Failure::default(),
        }
    }

    /// Wraps `body`, so that each chunk that the transport takes from it counts as progress.
    pub(crate) fn upload(&self, body: Body) -> Body {
        if body
            .size_hint()
            .upper()
            .is_some_and(|size| size <= CHUNK_SIZE as u64)
        {
            return body;
        }
        Body::new(Upload {
            body,
            unsent: Bytes::new(),
            progress: self.clone(),
        })
    }

    /// Runs `sending` until it ends, or has made no progress for `timeout`.
    pub(crate) async fn watch<T>(
        &self,
        timeout: Duration,
        sending: impl Future<Output = Result<T, ClientError>>,
    ) -> Result<T, ClientError> {
        let mut sending = pin!(sending);
        loop {
            let idle = (self.last.lock().unwrap_or_else(PoisonError::into_inner)).elapsed();
            if idle >= timeout {
                return Err(ClientError::timed_out("a response", timeout));
            }
            if let Ok(result) = tokio::time::timeout(timeout - idle, &mut sending).await {
                // If the request's entity failed, report that. It says more than the server's
                // answer to a truncated body.
                return self.failure.get().map_or(result, Err);
            }
        }
    }

    /// Sleeps, and then restarts the clock so that the next attempt gets the whole timeout.
    pub(crate) async fn pause(&self, delay: Duration) {
        tokio::time::sleep(delay).await;
        self.advance();
    }

    fn advance(&self) {
        *self.last.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
    }
}

struct Upload {
    body: Body,
    unsent: Bytes,
    progress: Progress,
}

impl http_body::Body for Upload {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        while self.unsent.is_empty() {
            match ready!(Pin::new(&mut self.body).poll_frame(cx)) {
                Some(Ok(frame)) => self.unsent = frame.into_data().unwrap_or_default(),
                Some(Err(error)) => {
                    let error = self.progress.failure.record(ClientError::unwritable(error));
                    return Poll::Ready(Some(Err(error)));
                }
                None => return Poll::Ready(None),
            }
        }
        self.progress.advance();
        let length = self.unsent.len().min(CHUNK_SIZE);
        Poll::Ready(Some(Ok(Frame::data(self.unsent.split_to(length)))))
    }

    fn is_end_stream(&self) -> bool {
        self.unsent.is_empty() && self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        let size = self.body.size_hint().exact();
        size.map_or_else(SizeHint::new, |size| {
            SizeHint::with_exact(size + self.unsent.len() as u64)
        })
    }
}

/// A response's body that fails if a chunk takes longer than `timeout` to arrive.
pub(crate) struct Download {
    body: Body,
    timeout: Duration,
    timer: Option<Pin<Box<Sleep>>>,
    failure: Failure,
}

impl Download {
    pub(crate) fn watch(body: Body, timeout: Duration, failure: Failure) -> Body {
        Body::new(Self {
            body,
            timeout,
            timer: None,
            failure,
        })
    }
}

impl http_body::Body for Download {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let this = self.get_mut();
        if let Some(error) = this.failure.get() {
            return Poll::Ready(Some(Err(io::Error::other(error))));
        }
        let error = match Pin::new(&mut this.body).poll_frame(cx) {
            Poll::Ready(Some(Err(error))) => {
                ClientError::new(ClientErrorKind::Transport, "the response's body broke off")
                    .caused_by(error)
            }
            Poll::Pending => {
                let start = || Box::pin(tokio::time::sleep(this.timeout));
                ready!(this.timer.get_or_insert_with(start).as_mut().poll(cx));
                ClientError::timed_out("the entity", this.timeout)
            }
            frame => {
                this.timer = None;
                return frame;
            }
        };
        Poll::Ready(Some(Err(this.failure.record(error))))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream() && self.failure.get().is_none()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
