//! What becomes of an HTTP/1 request body that the service does not read to its end.
//!
//! The next request lies behind that body. hyper would close the connection after a response that
//! promised to keep it, and the client would lose its next request. So before the response's head
//! goes out, the server either discards a small rest or adds `Connection: close`.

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

/// The most bytes that are discarded to keep a connection.
const DRAIN_BYTES: u64 = 256 * 1024;
/// The longest that a response waits for them.
const DRAIN_TIME: Duration = Duration::from_millis(500);

/// The rest of a body that is chunked or broken, or that the client may never send.
const UNKNOWN: u64 = u64::MAX;

/// Gives the service a body whose progress the server can follow, if there is any need to.
#[inline]
pub(super) fn watch(
    request: Request<Incoming>,
) -> (Request<jaxrs_core::body::Body>, Option<Upload>) {
    let version = request.version();
    if request.body().is_end_stream() || version == Version::HTTP_2 {
        return (request.map(jaxrs_core::body::Body::new), None);
    }
    let is_coming = !request.headers().contains_key(EXPECT);
    let unread = request.body().size_hint().exact().filter(|_| is_coming);
    let shared = Arc::new(Shared {
        unread: unread.unwrap_or(UNKNOWN).into(),
        handover: Mutex::default(),
        version,
    });
    let request = request.map(|body| {
        jaxrs_core::body::Body::new(Watched {
            body: Some(body),
            is_coming,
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

/// Which came first: the service's dropping of the body, or its response.
#[derive(Default)]
enum Handover {
    #[default]
    Neither,
    Dropped(Incoming),
    /// The connection was promised to stay open, so the rest has to be discarded on this runtime.
    Promised(Handle),
}

/// The service's end of a request body.
struct Watched {
    /// `None` once it has ended or failed.
    body: Option<Incoming>,
    /// False while the client may be waiting for `100 Continue`.
    is_coming: bool,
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
        this.is_coming = true;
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
        // To read a body that is not coming would send `100 Continue`, and so ask for it.
        let is_left = |body: &Incoming| self.is_coming && !body.is_end_stream();
        let Some(body) = self.body.take().filter(is_left) else {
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

    /// Makes sure that the connection can take another request, or that `response` says otherwise.
    /// Tells whether the body has ended.
    pub(super) async fn settle<B>(self, response: &mut Response<B>) -> bool {
        match response.status() {
            // The connection is no longer HTTP's.
            StatusCode::SWITCHING_PROTOCOLS => return false,
            // The body has been waited for already.
            StatusCode::REQUEST_TIMEOUT => {}
            _ => match self.0.exchange(Handover::Promised(Handle::current())) {
                Handover::Dropped(body) => {
                    let has_ended = timeout(DRAIN_TIME, drain(body)).await;
                    if has_ended == Ok(true) {
                        return true;
                    }
                }
                // The service may read on, as an echo does, or drop the body at any time.
                _ if self.0.unread.load(Relaxed) <= DRAIN_BYTES => return false,
                _ => {}
            },
        }
        self.0.exchange(Handover::Neither);
        announce_close(response, self.0.version);
        false
    }
}

/// Discards the rest of `body` unless it is too long, and tells whether the end was reached.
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

/// Makes `response` the last on its connection. `version` is the request's.
pub(super) fn announce_close<B>(response: &mut Response<B>, version: Version) {
    // hyper adds `keep-alive` to an HTTP/1.1 response for an HTTP/1.0 client that asked for it.
    *response.version_mut() = version;
    let close = HeaderValue::from_static("close");
    response.headers_mut().insert(CONNECTION, close);
}
