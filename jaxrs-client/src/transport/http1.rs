//! An HTTP/1.1 connection, which carries one request at a time.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};
use std::time::Duration;

use http::header::{HOST, PROXY_AUTHORIZATION};
use http::{Extensions, Method, Request, Response, Uri};
use hyper::body::Incoming;
use hyper::client::conn::http1::{SendRequest, handshake};
use hyper_util::client::proxy::matcher::Intercept;
use hyper_util::rt::TokioIo;
use jaxrs_core::body::Body;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::dial::{Dialed, Io, host};
use super::pool::Unanswered;
use crate::BoxFuture;
use crate::resend::Fate;

/// How long to wait for a pooled connection to become ready. It normally is ready just after its
/// response has ended, unless it is still uploading.
const READY_WITHIN: Duration = Duration::from_millis(100);

pub(super) struct Http1 {
    sender: SendRequest<Body>,
    proxy: Option<Intercept>,
    addresses: Extensions,
    has_read: Arc<AtomicBool>,
    is_reused: bool,
}

impl Http1 {
    /// Returns the connection, and the future that drives it.
    pub(super) async fn open(dialed: Dialed) -> hyper::Result<(Self, BoxFuture<'static, ()>)> {
        let has_read = Arc::<AtomicBool>::default();
        let io = Watched {
            io: dialed.io,
            has_read: has_read.clone(),
        };
        let (sender, connection) = handshake(TokioIo::new(io)).await?;
        let running = async {
            if let Err(error) = connection.with_upgrades().await {
                tracing::debug!(?error, "a connection failed");
            }
        };
        let connection = Self {
            sender,
            proxy: dialed.proxy,
            addresses: dialed.addresses,
            has_read,
            is_reused: false,
        };
        Ok((connection, Box::pin(running)))
    }

    pub(super) fn is_closed(&self) -> bool {
        self.sender.is_closed()
    }

    pub(super) async fn reuse(mut self) -> Option<Self> {
        let ready = tokio::time::timeout(READY_WITHIN, self.sender.ready()).await;
        self.is_reused = true;
        matches!(ready, Ok(Ok(()))).then_some(self)
    }

    pub(super) async fn send(
        &mut self,
        mut request: Request<Body>,
    ) -> Result<Response<Incoming>, Unanswered> {
        let uri = request.uri().clone();
        self.set_request_target(&mut request);
        self.has_read.store(false, Ordering::Relaxed);
        let mut failure = match self.sender.try_send_request(request).await {
            Ok(mut response) => {
                response.extensions_mut().extend(self.addresses.clone());
                return Ok(response);
            }
            Err(failure) => failure,
        };
        let (unsent, error) = (failure.take_message(), failure.into_error());
        let is_stale = self.is_reused && !error.is_user();
        Err(match unsent {
            Some(mut request) if is_stale => {
                *request.uri_mut() = uri;
                Unanswered::Unsent(Box::new(request), error)
            }
            None if is_stale && !self.has_read.load(Ordering::Relaxed) => {
                Unanswered::Sent(Fate::StaleConnection, error)
            }
            _ => Unanswered::Sent(Fate::Unknown, error),
        })
    }

    /// Gives the request's target the form that the other end expects (RFC 9112 §3.2).
    fn set_request_target(&self, request: &mut Request<Body>) {
        let uri = request.uri().clone();
        if let Some(host) = host(&uri) {
            request.headers_mut().entry(HOST).or_insert(host);
        }
        if let Some(credentials) = self.proxy.as_ref().and_then(Intercept::basic_auth) {
            (request.headers_mut().entry(PROXY_AUTHORIZATION)).or_insert(credentials.clone());
        }
        let target = match (request.method(), &self.proxy) {
            (&Method::CONNECT, _) => uri.authority().cloned().map(Uri::from),
            (_, None) => uri.path_and_query().cloned().map(Uri::from),
            (_, Some(_)) => None,
        };
        *request.uri_mut() = target.unwrap_or(uri);
    }
}

/// Records whether any bytes have arrived. hyper gives the same error for a partial response as for
/// no response.
struct Watched {
    io: Box<dyn Io>,
    has_read: Arc<AtomicBool>,
}

impl AsyncRead for Watched {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let result = Pin::new(&mut self.io).poll_read(cx, buffer);
        if buffer.filled().len() > before {
            self.has_read.store(true, Ordering::Relaxed);
        }
        result
    }
}

impl AsyncWrite for Watched {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.io).poll_write(cx, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[io::IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.io).poll_write_vectored(cx, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.io.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_shutdown(cx)
    }
}
