//! Deals with an HTTP/1 request body that the service does not read to its end.
//!
//! The connection's next request comes after the unread bytes. Left alone, hyper would close the
//! connection after a response that promised to keep it open, and the client would lose its next
//! request. So before the response's head is sent, the server either discards the rest of the body,
//! if that is small, or adds `Connection: close`.

use std::{
    future::poll_fn,
    mem,
    pin::Pin,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    task::{Context, Poll, ready},
    time::Duration,
};

use bytes::Bytes;
use http::{
    HeaderValue, Request, Response, StatusCode, Version,
    header::{CONNECTION, EXPECT},
};
use http_body::{Body, Frame, SizeHint};
use hyper::body::Incoming;
use tokio::{runtime::Handle, time::timeout};

/// The most bytes that the server discards in order to keep a connection open.
const DRAIN_BYTES: u64 = 256 * 1024;
/// The longest that a response is delayed while those bytes arrive.
const DRAIN_TIME: Duration = Duration::from_millis(500);

/// The unread length of a body that is chunked or broken, or that the client may never send.
const UNKNOWN: u64 = u64::MAX;

/// Wraps the request's body so that the server can see how much of it the service has read. An
/// empty body and an HTTP/2 body need no tracking.
#[inline]
pub(super) fn watch(
    request: Request<Incoming>,
) -> (Request<jaxrs_core::body::Body>, Option<Upload>) {
    let version = request.version();
    if request.body().is_end_stream() || version == Version::HTTP_2 {
        return (request.map(jaxrs_core::body::Body::new), None);
    }
    let is_client_sending = !request.headers().contains_key(EXPECT);
    let unread = request
        .body()
        .size_hint()
        .exact()
        .filter(|_| is_client_sending);
    let shared = Arc::new(Shared {
        unread: unread.unwrap_or(UNKNOWN).into(),
        handover: Mutex::default(),
        version,
    });
    let request = request.map(|body| {
        jaxrs_core::body::Body::new(Watched {
            body: Some(body),
            is_client_sending,
            shared: shared.clone(),
        })
    });
    (request, Some(Upload(shared)))
}

struct Shared {
    /// How many bytes the service has yet to read, or [`UNKNOWN`].
    unread: AtomicU64,
    handover: Mutex<Handover>,
    version: Version,
}

impl Shared {
    fn exchange(&self, handover: Handover) -> Handover {
        let mut place = self.handover.lock().unwrap_or_else(PoisonError::into_inner);
        mem::replace(&mut place, handover)
    }
}

/// Records which happened first: the service dropped the request's body, or it responded.
#[derive(Default)]
enum Handover {
    #[default]
    Neither,
    Dropped(Incoming),
    /// The response promised to keep the connection open. When the service drops the body, a task
    /// on this runtime has to discard the rest.
    Promised(Handle),
}

/// The service's end of a request body.
struct Watched {
    /// `None` once the body has ended or failed.
    body: Option<Incoming>,
    /// False while the client may be waiting for `100 Continue`.
    is_client_sending: bool,
    shared: Arc<Shared>,
}

impl Body for Watched {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let this = self.get_mut();
        let Some(body) = &mut this.body else {
            return Poll::Ready(None);
        };
        let frame = ready!(Pin::new(&mut *body).poll_frame(cx));
        let unread = match &frame {
            Some(Ok(_)) => body.size_hint().exact().unwrap_or(UNKNOWN),
            Some(Err(_)) => UNKNOWN,
            None => 0,
        };
        if !matches!(frame, Some(Ok(_))) {
            this.body = None;
        }
        this.is_client_sending = true;
        this.shared.unread.store(unread, Relaxed);
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.as_ref().is_none_or(Body::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        self.body
            .as_ref()
            .map_or_else(|| SizeHint::with_exact(0), Body::size_hint)
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        // If the client is waiting for `100 Continue`, reading would send that and so ask for a
        // body that nobody wants.
        let has_unread = |body: &Incoming| self.is_client_sending && !body.is_end_stream();
        let Some(body) = self.body.take().filter(has_unread) else {
            return;
        };
        if let Handover::Promised(runtime) = self.shared.exchange(Handover::Dropped(body))
            && let Handover::Dropped(body) = self.shared.exchange(Handover::Neither)
        {
            // The task ends with the connection, which by now is subject to the head timeout.
            runtime.spawn(drain(body));
        }
    }
}

/// The server's end of a request body.
pub(super) struct Upload(Arc<Shared>);

impl Upload {
    #[inline]
    pub(super) fn is_unfinished(&self) -> bool {
        self.0.unread.load(Relaxed) != 0
    }

    /// Makes sure that the connection can take another request, or else adds `Connection: close` to
    /// `response`. Returns whether the request's body has ended.
    pub(super) async fn settle<B>(self, response: &mut Response<B>) -> bool {
        match response.status() {
            // The connection no longer carries HTTP.
            StatusCode::SWITCHING_PROTOCOLS => return false,
            // The service has already timed out waiting for the body.
            StatusCode::REQUEST_TIMEOUT => {}
            _ => match self.0.exchange(Handover::Promised(Handle::current())) {
                Handover::Dropped(body) => {
                    let has_ended = timeout(DRAIN_TIME, drain(body)).await;
                    if has_ended == Ok(true) {
                        return true;
                    }
                }
                // The service still holds the body. It may keep reading, as an echo does, or drop
                // the body at any time.
                _ if self.0.unread.load(Relaxed) <= DRAIN_BYTES => return false,
                _ => {}
            },
        }
        self.0.exchange(Handover::Neither);
        announce_close(response, self.0.version);
        false
    }
}

/// Discards the rest of `body` unless it is too long. Returns whether the end was reached.
async fn drain(mut body: Incoming) -> bool {
    let mut discarded = 0;
    while body.size_hint().lower().saturating_add(discarded) <= DRAIN_BYTES {
        match poll_fn(|cx| Pin::new(&mut body).poll_frame(cx)).await {
            Some(Ok(frame)) => discarded += frame.data_ref().map_or(0, Bytes::len) as u64,
            Some(Err(_)) => return false,
            None => return true,
        }
    }
    false
}

/// Makes `response` the last on its connection. `version` is the request's HTTP version.
pub(super) fn announce_close<B>(response: &mut Response<B>, version: Version) {
    // Use the request's version: if an HTTP/1.0 client asked for `keep-alive`, hyper would add that
    // to an HTTP/1.1 response.
    *response.version_mut() = version;
    let close = HeaderValue::from_static("close");
    response.headers_mut().insert(CONNECTION, close);
}
