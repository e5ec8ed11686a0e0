//! An HTTP/2 connection, which carries as many requests at once as its server allows.

use std::error::Error as _;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;

use http::header::HOST;
use http::uri::Authority;
use http::{Extensions, Request, Response, Uri};
use hyper::body::Incoming;
use hyper::client::conn::http2::{Builder, SendRequest};
use hyper_util::rt::{TokioIo, TokioTimer};
use jaxrs_core::body::Body;
use tokio::sync::{oneshot, watch};

use super::dial::Dialed;
use super::network::KEEP_ALIVE;
use super::pool::Unanswered;
use crate::BoxFuture;
use crate::resend::Fate;

/// The most that one unread response can take up of the connection's window.
const STREAM_WINDOW: u32 = 2 << 20;
const CONNECTION_WINDOW: u32 = (1 << 31) - 1;
/// With no more streams than this, unread responses cannot fill the connection's window.
const MAX_STREAMS: usize = (CONNECTION_WINDOW / STREAM_WINDOW) as usize;
/// A placeholder for the server's limit on streams until its SETTINGS frame arrives.
const LIMIT_UNKNOWN: usize = usize::MAX - 1;

pub(super) struct Http2 {
    sender: SendRequest<Body>,
    addresses: Extensions,
    limit: watch::Receiver<usize>,
    has_failed: AtomicBool,
}

impl Http2 {
    /// Returns the connection, and the future that drives it.
    pub(super) async fn open(dialed: Dialed) -> hyper::Result<(Self, BoxFuture<'static, ()>)> {
        let (first_task, mut socket) = oneshot::channel();
        let (sender, dispatcher) = Builder::new(Spawner(Arc::new(Mutex::new(Some(first_task)))))
            .timer(TokioTimer::new())
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .initial_max_send_streams(LIMIT_UNKNOWN)
            .keep_alive_interval(KEEP_ALIVE)
            .handshake(TokioIo::new(dialed.io))
            .await?;
        let (publisher, limit) = watch::channel(LIMIT_UNKNOWN);
        // hyper would run the socket and the request dispatcher as two tasks. They run as one here,
        // so that the dispatcher sees SETTINGS and GOAWAY at once. It also keeps a GOAWAY from
        // arriving while a request is being handed over, in which case hyper would report as
        // refused a request that the server had accepted.
        let (mut socket, mut dispatcher) = (socket.try_recv().ok(), Some(dispatcher));
        let running = poll_fn(move |cx| {
            socket.take_if(|socket| socket.as_mut().poll(cx).is_ready());
            dispatcher.take_if(|dispatcher| Pin::new(dispatcher).poll(cx).is_ready());
            let now = (dispatcher.as_ref()).map_or(0, |open| open.current_max_send_streams());
            publisher.send_if_modified(|limit| std::mem::replace(limit, now) != now);
            match (&socket, &dispatcher) {
                (None, None) => Poll::Ready(()),
                _ => Poll::Pending,
            }
        });
        let connection = Self {
            sender,
            addresses: dialed.addresses,
            limit,
            has_failed: AtomicBool::new(false),
        };
        Ok((connection, Box::pin(running)))
    }

    pub(super) fn is_closed(&self) -> bool {
        self.sender.is_closed() || self.has_failed.load(Ordering::Relaxed)
    }

    /// How many requests the connection can carry at once, or `None` until the server has said.
    pub(super) fn capacity(&self) -> Option<usize> {
        let limit = Some(*self.limit.borrow()).filter(|limit| *limit != LIMIT_UNKNOWN)?;
        // Leave the last stream unused. hyper holds back a request for that stream, and after a
        // GOAWAY it cannot tell whether the request was sent.
        Some(limit.saturating_sub(1).clamp(1, MAX_STREAMS))
    }

    /// Waits until the capacity is known or the connection has closed.
    pub(super) async fn settled(&self) {
        let mut limit = self.limit.clone();
        let _ = limit.wait_for(|limit| *limit != LIMIT_UNKNOWN).await;
    }

    pub(super) async fn send(
        &self,
        mut request: Request<Body>,
        is_reused: bool,
    ) -> Result<Response<Incoming>, Unanswered> {
        move_host_into_uri(&mut request);
        let mut failure = match self.sender.clone().try_send_request(request).await {
            Ok(mut response) => {
                response.extensions_mut().extend(self.addresses.clone());
                return Ok(response);
            }
            Err(failure) => failure,
        };
        let (unsent, error) = (failure.take_message(), failure.into_error());
        let cause = error.source().and_then(|cause| cause.downcast_ref());
        let is_lost = cause.is_none() && !error.is_user();
        if is_lost || cause.is_some_and(h2::Error::is_go_away) {
            self.has_failed.store(true, Ordering::Relaxed);
        }
        Err(match unsent {
            Some(request) => Unanswered::Unsent(Box::new(request), error),
            None if cause.is_some_and(is_refusal) => Unanswered::Sent(Fate::Unprocessed, error),
            None if is_lost && is_reused => Unanswered::Sent(Fate::StaleConnection, error),
            None => Unanswered::Sent(Fate::Unknown, error),
        })
    }
}

/// Whether the server refused the request without processing it (RFC 9113 §8.7). h2 reports a
/// server's GOAWAY only to the streams after the last one that the server says it may have
/// processed.
fn is_refusal(error: &h2::Error) -> bool {
    error.is_remote() && (error.is_go_away() || error.reason() == Some(h2::Reason::REFUSED_STREAM))
}

/// HTTP/2 has `:authority` in place of Host, and some servers refuse a request with both.
fn move_host_into_uri(request: &mut Request<Body>) {
    let Some(host) = request.headers().get(HOST) else {
        return;
    };
    let mut parts = request.uri().clone().into_parts();
    parts.authority = Authority::try_from(host.as_bytes()).ok();
    if let Ok(uri) = Uri::from_parts(parts) {
        *request.uri_mut() = uri;
        request.headers_mut().remove(HOST);
    }
}

/// Spawns hyper's tasks, except for the first. That task runs the socket, and is handed back to
/// `Http2::open`.
#[derive(Clone)]
struct Spawner(Arc<Mutex<Option<oneshot::Sender<BoxFuture<'static, ()>>>>>);

impl<F: Future<Output = ()> + Send + 'static> hyper::rt::Executor<F> for Spawner {
    fn execute(&self, task: F) {
        let first = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        match first {
            Some(first) => drop(first.send(Box::pin(task))),
            None => drop(tokio::spawn(task)),
        }
    }
}
