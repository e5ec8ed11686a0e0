//! Pooled HTTP/1.1 and HTTP/2 connections.

use std::time::Duration;

use http::header::{CONTENT_LENGTH, TRANSFER_ENCODING};
use http::{HeaderValue, Request, Uri};
use http_body::Body as _;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::client::legacy::{Client, Error};
use hyper_util::rt::{TokioExecutor, TokioTimer};
use jaxrs_core::body::Body;

use super::{Transport, failed};
use crate::{ClientError, ClientErrorKind};

/// How long a connection is silent before its peer is probed, so that a dead one leaves the pool.
const KEEP_ALIVE: Duration = Duration::from_secs(30);

/// HTTP/2 responses that go unread each hold 2 MiB of this, and must leave room for the others.
const CONNECTION_WINDOW: u32 = (1 << 31) - 1;

pub(crate) struct Network {
    pub(crate) connect_timeout: Duration,
    /// PEM files.
    #[cfg(feature = "tls")]
    pub(crate) roots: Vec<Vec<u8>>,
    pub(crate) is_http2_only: bool,
}

impl Default for Network {
    fn default() -> Self {
        Self {
            connect_timeout: Duration::from_secs(10),
            #[cfg(feature = "tls")]
            roots: Vec::new(),
            is_http2_only: false,
        }
    }
}

impl Network {
    pub(crate) fn build(self) -> Result<Transport, String> {
        let mut connector = HttpConnector::new();
        connector.set_nodelay(true);
        connector.set_keepalive(Some(KEEP_ALIVE));
        connector.set_connect_timeout(Some(self.connect_timeout));
        #[cfg(feature = "tls")]
        let connector = super::tls::secure(connector, &self)?;
        let pool = Client::builder(TokioExecutor::new())
            .timer(TokioTimer::new())
            .pool_timer(TokioTimer::new())
            .http2_only(self.is_http2_only)
            .http2_initial_connection_window_size(CONNECTION_WINDOW)
            .http2_keep_alive_interval(KEEP_ALIVE)
            .build(connector);
        Ok(Transport::new(move |mut request| {
            announce_stream(&mut request);
            let response = check_scheme(request.uri()).map(|()| pool.request(request));
            async { Ok(response?.await.map_err(classify)?.map(Body::new)) }
        }))
    }
}

fn check_scheme(uri: &Uri) -> Result<(), ClientError> {
    if cfg!(not(feature = "tls")) && uri.scheme_str() == Some("https") {
        let mistake = "`https` needs TLS\nhelp: enable the feature `tls` of jaxrs";
        return Err(ClientError::new(ClientErrorKind::Configuration, mistake));
    }
    Ok(())
}

/// Unless told, hyper takes a GET's body of unknown length for none. It drops this for HTTP/2.
fn announce_stream(request: &mut Request<Body>) {
    let is_stream = request.body().size_hint().exact().is_none();
    if is_stream && !request.headers().contains_key(CONTENT_LENGTH) {
        let chunked = HeaderValue::from_static("chunked");
        request.headers_mut().insert(TRANSFER_ENCODING, chunked);
    }
}

fn classify(error: Error) -> ClientError {
    if error.is_connect() {
        return ClientError::new(ClientErrorKind::Connect, "cannot connect").caused_by(error);
    }
    failed(error)
}
