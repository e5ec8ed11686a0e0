//! An HTTP/1.1 and HTTP/2 server with timeouts and graceful shutdown.

mod accept;
mod activity;
mod connection;
mod dispatch;
mod host;
mod http2;
mod listener;
mod response;
mod rewind;
mod servable;
mod session;
mod shutdown;
mod socket;
mod timeouts;
#[cfg(feature = "tls")]
mod tls;
mod upload;

use std::{fmt, io, pin::Pin, time::Duration};

use jaxrs_core::Limits;
use tokio::net::TcpListener;

use self::accept::Config;
use self::http2::Http2;
pub use self::listener::Listener;
pub use self::servable::Servable;
#[cfg(feature = "tls")]
pub use self::tls::{ClientCertificate, Tls};

type BoxError = Box<dyn std::error::Error + Send + Sync>;
type BoxFuture<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// Serves an application, an axum `Router` or another tower service until SIGTERM or Ctrl-C.
///
/// The server speaks HTTP/1.1, with upgrades, and HTTP/2. It closes a connection whose client sends
/// no request within the [head timeout](Serve::timeouts_from), or stops reading a response. It
/// keeps running after an accept error, such as running out of file descriptors. To serve on a Unix
/// socket, use [`Serve::new`].
///
/// ```no_run
/// use std::time::Duration;
///
/// # async fn run(app: jaxrs::Application) -> std::io::Result<()> {
/// let listener = tokio::net::TcpListener::bind("127.0.0.1:8080").await?;
/// jaxrs::serve(listener, app).shutdown_timeout(Duration::from_secs(10)).await
/// # }
/// ```
///
/// # Shutdown
///
/// When the signal arrives, the server stops accepting, closes idle connections and ends
/// `text/event-stream` responses. It waits for the other requests to finish, until the
/// [shutdown timeout](Serve::shutdown_timeout) passes or another Ctrl-C arrives. If you drop the
/// server's future instead, every connection is dropped at once.
///
/// In both cases, an upgraded HTTP/1 connection such as a WebSocket stays with the task that took
/// it over. An HTTP/2 tunnel counts as a request in flight.
///
/// # Errors
///
/// Fails only if the signal handlers cannot be installed.
#[doc(alias = "SeBootstrap")]
pub fn serve<M>(listener: TcpListener, service: impl Servable<M>) -> Serve {
    Serve::new(listener, service)
}

/// A server that has not started yet. [`serve`] makes it, its methods configure it, and `.await`
/// runs it.
///
/// ```no_run
/// use std::time::Duration;
///
/// use tokio::net::TcpListener;
/// use tokio::sync::oneshot::Receiver;
///
/// # async fn run(app: jaxrs::Application, stop: Receiver<()>) -> std::io::Result<()> {
/// jaxrs::serve(TcpListener::bind("127.0.0.1:8080").await?, app)
///     .also_on(TcpListener::bind("[::1]:8080").await?)
///     .max_connections(2_000)
///     .shutdown_on(stop)
///     .shutdown_timeout(Duration::from_secs(10))
///     .await
/// # }
/// ```
#[must_use = "a server does nothing until it is awaited"]
pub struct Serve {
    config: Config,
    /// Boxed to erase the service's type once, at no cost per request.
    start: Box<dyn FnOnce(Config) -> BoxFuture<io::Result<()>> + Send>,
}

impl Serve {
    /// Like [`serve`], but takes any [`Listener`], such as a Unix socket.
    ///
    /// ```no_run
    /// # #[cfg(unix)]
    /// # async fn run(app: jaxrs::Application) -> std::io::Result<()> {
    /// let listener = tokio::net::UnixListener::bind("/run/shop/api.sock")?;
    /// jaxrs::server::Serve::new(listener, app).await
    /// # }
    /// ```
    pub fn new<M>(listener: impl Into<Listener>, service: impl Servable<M>) -> Self {
        Self {
            config: Config {
                listeners: vec![listener.into()],
                limits: service.limits(),
                max_connections: 10_000,
                http2: Http2::default(),
                shutdown_signal: None,
                shutdown_timeout: Duration::from_secs(30),
                #[cfg(feature = "tls")]
                tls: None,
            },
            start: Box::new(|config| service.start(config)),
        }
    }

    /// Serves on another listener too. All the listeners share the settings, the
    /// [connection limit](Self::max_connections) and the shutdown.
    pub fn also_on(mut self, listener: impl Into<Listener>) -> Self {
        self.config.listeners.push(listener.into());
        self
    }

    /// Limits the number of open connections, including upgraded ones. Defaults to 10,000, and 0
    /// counts as 1.
    ///
    /// At the limit, the server logs a warning and new clients wait in the listener's backlog.
    pub fn max_connections(mut self, max: usize) -> Self {
        self.config.max_connections = max;
        self
    }

    /// Shuts down when `signal` completes, instead of on SIGTERM or Ctrl-C. The server then
    /// installs no signal handlers.
    pub fn shutdown_on(mut self, signal: impl Future + Send + 'static) -> Self {
        self.config.shutdown_signal = Some(Box::pin(async {
            signal.await;
        }));
        self
    }

    /// Sets how long shutdown waits for requests in flight before it drops them. Defaults to 30
    /// seconds.
    ///
    /// Shutdown still waits for a `#[run_to_completion]` method that has started, however long it
    /// takes.
    pub fn shutdown_timeout(mut self, timeout: Duration) -> Self {
        self.config.shutdown_timeout = timeout;
        self
    }

    /// Takes the head timeout and the stall timeout from `limits`. The server ignores the other
    /// limits, which the application enforces.
    ///
    /// - The head timeout limits a TLS handshake. It also limits the wait for a complete request
    ///   head while a connection has no request in flight.
    /// - The stall timeout limits how long a client may go without reading any more of a response.
    ///
    /// Either may fire up to 25% late. By default the server uses the limits of the application
    /// that it serves, or `Limits::default()` for a tower service.
    pub fn timeouts_from(mut self, limits: &Limits) -> Self {
        self.config.limits = limits.clone();
        self
    }

    /// Serves HTTPS instead of plain HTTP, on every listener that has no
    /// [TLS settings](Listener::tls) of its own.
    #[cfg(feature = "tls")]
    pub fn tls(mut self, tls: Tls) -> Self {
        self.config.tls = Some(tls);
        self
    }
}

/// HTTP/2 settings.
impl Serve {
    /// Limits the requests in flight on one connection. Defaults to 200, and 0 counts as 1.
    pub fn http2_max_streams(mut self, max: u32) -> Self {
        self.config.http2.max_streams = max;
        self
    }

    /// Sets how many bytes of one request's body a client may send before the service reads them.
    /// Defaults to 256 KiB. The value is clamped between 64 KiB and 2 GiB.
    ///
    /// An upload moves at most this much in one round trip, so raise it for distant clients.
    pub fn http2_stream_window(mut self, bytes: u32) -> Self {
        self.config.http2.stream_window = bytes;
        self
    }

    /// Sets how many body bytes a client may send on one connection, over all its requests, before
    /// the service reads them. The value is clamped between 64 KiB and 2 GiB.
    ///
    /// The default is the stream window times the limit on streams. A smaller window uses less
    /// memory, but then bodies that nobody is reading can hold up the connection's other bodies.
    pub fn http2_connection_window(mut self, bytes: u32) -> Self {
        self.config.http2.connection_window = Some(bytes);
        self
    }

    /// Pings a client that has been silent for `interval`, and drops the connection unless the
    /// client answers within `timeout`. This detects a client that has vanished during a quiet
    /// stream, such as server-sent events. Off by default.
    pub fn http2_keep_alive(mut self, interval: Duration, timeout: Duration) -> Self {
        self.config.http2.keep_alive = Some((interval, timeout));
        self
    }

    /// Sets whether to offer extended CONNECT (RFC 8441), which carries WebSockets over HTTP/2.
    ///
    /// By default it is on without TLS, as in `axum::serve`, and off with TLS. A browser that is
    /// offered it opens a WebSocket with CONNECT instead of GET, so route your WebSockets with
    /// axum's `any` before you turn it on.
    pub fn http2_extended_connect(mut self, is_on: bool) -> Self {
        self.config.http2.extended_connect = Some(is_on);
        self
    }
}

impl IntoFuture for Serve {
    type Output = io::Result<()>;
    type IntoFuture = Pin<Box<dyn Future<Output = io::Result<()>> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        (self.start)(self.config)
    }
}

impl fmt::Debug for Serve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.config.fmt(f)
    }
}
