//! The network transport: its settings, and sending a request on a pooled connection.

use std::sync::Arc;
use std::time::Duration;

use http::header::{CONTENT_LENGTH, TRANSFER_ENCODING};
use http::{HeaderValue, Request, Response};
use http_body::Body as _;
use jaxrs_core::body::Body;

use super::dial::Dialer;
use super::pool::{Pool, Unanswered};
use super::{ProxyChoice, Transport, failed};
use crate::ClientError;

/// How long a connection may be silent before its peer is probed, so that dead connections leave
/// the pool.
pub(super) const KEEP_ALIVE: Duration = Duration::from_secs(30);

/// How many times a request moves to another connection because its own closed before any of the
/// request was written.
const MAX_FALSE_STARTS: usize = 10;

pub(crate) struct Network {
    pub(crate) connect_timeout: Duration,
    pub(crate) idle_timeout: Duration,
    pub(crate) proxy: ProxyChoice,
    /// Extra root certificates, as the contents of PEM files.
    #[cfg(feature = "tls")]
    pub(crate) roots: Vec<Vec<u8>>,
    /// The PEM files of a certificate chain and of its key.
    #[cfg(feature = "tls")]
    pub(crate) identity: Option<(Vec<u8>, Vec<u8>)>,
    pub(crate) is_http2_only: bool,
}

/// A request extension that makes the pool skip its idle HTTP/1.1 connections. If one of them was
/// dead, the others may be too.
#[derive(Clone)]
pub(crate) struct NewConnection;

impl Default for Network {
    fn default() -> Self {
        Self {
            connect_timeout: Duration::from_secs(10),
            idle_timeout: Duration::from_secs(90),
            proxy: ProxyChoice::None,
            #[cfg(feature = "tls")]
            roots: Vec::new(),
            #[cfg(feature = "tls")]
            identity: None,
            is_http2_only: false,
        }
    }
}

impl Network {
    pub(crate) fn build(self) -> Result<Transport, String> {
        let pool = Arc::new(Pool::new(Dialer::new(&self)?, self.idle_timeout));
        Ok(Transport::new(move |request| send(pool.clone(), request)))
    }
}

async fn send(pool: Arc<Pool>, mut request: Request<Body>) -> Result<Response<Body>, ClientError> {
    announce_stream(&mut request);
    let uri = request.uri().clone();
    let takes_idle = request.extensions().get::<NewConnection>().is_none();
    let mut false_starts = 0;
    loop {
        let lease = pool.lease(&uri, takes_idle).await?;
        match lease.send(request).await {
            Ok(response) => return Ok(response),
            Err(Unanswered::Unsent(unsent, _)) if false_starts < MAX_FALSE_STARTS => {
                false_starts += 1;
                request = *unsent;
            }
            Err(Unanswered::Unsent(_, error)) => return Err(failed(error)),
            Err(Unanswered::Sent(fate, error)) => return Err(failed(error).with_fate(fate)),
        }
    }
}

/// Marks a body of unknown length as chunked. Otherwise hyper would send a GET without its body.
/// hyper removes the header on HTTP/2.
fn announce_stream(request: &mut Request<Body>) {
    let is_stream = request.body().size_hint().exact().is_none();
    if is_stream && !request.headers().contains_key(CONTENT_LENGTH) {
        let chunked = HeaderValue::from_static("chunked");
        request.headers_mut().insert(TRANSFER_ENCODING, chunked);
    }
}
