//! Opens a stream to an origin: TCP, then a proxy's tunnel and TLS where they are needed.

use std::future::poll_fn;

use http::header::{HOST, PROXY_AUTHORIZATION};
use http::{Extensions, HeaderValue, Request, Uri};
use hyper_util::client::legacy::connect::{Connection, HttpConnector};
use hyper_util::client::proxy::matcher::{Intercept, Matcher};
use hyper_util::rt::TokioIo;
use jaxrs_core::body::Body;
use tokio::io::{AsyncRead, AsyncWrite};
use tower_service::Service;

use super::network::KEEP_ALIVE;
use super::{Network, unconnected};
use crate::{BoxError, ClientError, ClientErrorKind};

pub(super) const NEEDS_TLS: &str = "`https` needs TLS\nhelp: enable the feature `tls` of jaxrs";

pub(super) trait Io: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Io for T {}

pub(super) struct Dialer {
    tcp: HttpConnector,
    proxies: Matcher,
    #[cfg(feature = "tls")]
    tls: super::tls::Tls,
    is_http2_only: bool,
}

/// An open stream that has not carried a request yet.
pub(super) struct Dialed {
    pub(super) io: Box<dyn Io>,
    pub(super) is_http2: bool,
    /// Set if the stream ends at a forwarding proxy. `None` if it reaches the origin, directly or
    /// through a tunnel.
    pub(super) proxy: Option<Intercept>,
    /// The socket's addresses, for each response's extensions.
    pub(super) addresses: Extensions,
}

impl Dialer {
    pub(super) fn new(network: &Network) -> Result<Self, String> {
        let mut tcp = HttpConnector::new();
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        tcp.set_keepalive(Some(KEEP_ALIVE));
        tcp.set_connect_timeout(Some(network.connect_timeout));
        Ok(Self {
            tcp,
            proxies: network.proxy.matcher()?,
            #[cfg(feature = "tls")]
            tls: super::tls::Tls::new(network)?,
            is_http2_only: network.is_http2_only,
        })
    }

    pub(super) fn may_speak_http2(&self, uri: &Uri) -> bool {
        self.is_http2_only || is_secure(uri)
    }

    pub(super) async fn dial(&self, uri: &Uri) -> Result<Dialed, ClientError> {
        if cfg!(not(feature = "tls")) && is_secure(uri) {
            return Err(ClientError::new(ClientErrorKind::Configuration, NEEDS_TLS));
        }
        let dialed = match self.proxies.intercept(uri) {
            None => self.connect(uri).await.map_err(unconnected)?,
            Some(proxy) => self
                .connect_via_proxy(proxy.clone(), uri)
                .await
                .map_err(|cause| {
                    let message = format!("cannot connect through the proxy {}", proxy.uri());
                    ClientError::new(ClientErrorKind::Connect, message).caused_by(cause)
                })?,
        };
        #[cfg(feature = "tls")]
        let dialed = match is_secure(uri) {
            true => self.tls.to_origin(dialed, uri).await.map_err(unconnected)?,
            false => dialed,
        };
        Ok(Dialed {
            is_http2: dialed.is_http2 || self.is_http2_only,
            ..dialed
        })
    }

    async fn connect(&self, uri: &Uri) -> Result<Dialed, BoxError> {
        let mut tcp = self.tcp.clone();
        poll_fn(|cx| tcp.poll_ready(cx)).await?;
        let socket = tcp.call(uri.clone()).await?;
        let mut addresses = Extensions::new();
        socket.connected().get_extras(&mut addresses);
        Ok(Dialed {
            io: Box::new(socket.into_inner()),
            is_http2: false,
            proxy: None,
            addresses,
        })
    }

    async fn connect_via_proxy(&self, proxy: Intercept, uri: &Uri) -> Result<Dialed, BoxError> {
        let mut dialed = self.connect(proxy.uri()).await?;
        #[cfg(feature = "tls")]
        if is_secure(proxy.uri()) {
            dialed = self.tls.to_proxy(dialed, proxy.uri()).await?;
        }
        // A proxy forwards plain HTTP/1.1. Anything else needs a tunnel.
        if self.may_speak_http2(uri) {
            dialed.io = tunnel(dialed.io, &proxy, uri).await?;
        } else {
            dialed.proxy = Some(proxy);
        }
        Ok(dialed)
    }
}

/// Opens a tunnel through the proxy with CONNECT (RFC 9110 §9.3.6).
async fn tunnel(io: Box<dyn Io>, proxy: &Intercept, uri: &Uri) -> Result<Box<dyn Io>, BoxError> {
    let port = uri.port_u16().unwrap_or(default_port(uri));
    let address = format!("{}:{port}", uri.host().unwrap_or_default());
    let mut request = Request::connect(&address).header(HOST, &address);
    if let Some(credentials) = proxy.basic_auth() {
        request = request.header(PROXY_AUTHORIZATION, credentials);
    }
    let (mut sender, connection) = hyper::client::conn::http1::handshake(TokioIo::new(io)).await?;
    tokio::spawn(connection.with_upgrades());
    let response = sender.send_request(request.body(Body::empty())?).await?;
    if !response.status().is_success() {
        return Err(format!("it answered CONNECT with {}", response.status()).into());
    }
    Ok(Box::new(TokioIo::new(hyper::upgrade::on(response).await?)))
}

/// The value of the Host header for `uri`, without the scheme's default port.
pub(super) fn host(uri: &Uri) -> Option<HeaderValue> {
    let authority = uri.authority()?;
    let text = match authority.port_u16() == Some(default_port(uri)) {
        true => authority.host(),
        false => authority.as_str(),
    };
    HeaderValue::from_str(text).ok()
}

fn is_secure(uri: &Uri) -> bool {
    uri.scheme_str() == Some("https")
}

fn default_port(uri: &Uri) -> u16 {
    if is_secure(uri) { 443 } else { 80 }
}
