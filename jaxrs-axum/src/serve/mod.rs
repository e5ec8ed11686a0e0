//! An HTTP/1.1 and HTTP/2 server with the time-outs and shutdown that production needs.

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
/// The server speaks HTTP/1.1, with upgrades, and HTTP/2. It closes a connection that goes for the
/// [head timeout](Serve::timeouts_from) without a request or stops reading its response, and outlasts
/// accept errors such as running out of file descriptors. For a Unix socket, see [`Serve::new`].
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
/// On the signal, the server stops accepting, closes idle connections, ends `text/event-stream`
/// responses and lets other requests finish, for up to the
/// [shutdown timeout](Serve::shutdown_timeout) or until a further Ctrl-C. Dropping the future drops
/// every connection at once. Either way, an upgraded HTTP/1 connection such as a WebSocket is left
/// to the task that took it over. An HTTP/2 tunnel counts as a request.
///
/// # Errors
///
/// Fails only if the signal handlers cannot be installed.
#[doc(alias = "SeBootstrap")]
pub fn serve<M>(listener: TcpListener, service: impl Servable<M>) -> Serve {
    Serve::new(listener, service)
}

/// A server that runs when awaited. Made by [`serve`].
#[must_use = "a server does nothing until it is awaited"]
pub struct Serve {
    config: Config,
    /// Hides the service's type at no cost per request.
    start: Box<dyn FnOnce(Config) -> BoxFuture<io::Result<()>> + Send>,
}

impl Serve {
    /// Like [`serve`], for any [`Listener`], such as a Unix socket.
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

    /// Serves on another listener too. All share the settings, the cap and the shutdown.
    pub fn also_on(mut self, listener: impl Into<Listener>) -> Self {
        self.config.listeners.push(listener.into());
        self
    }

    /// Caps the open connections, upgraded ones included. The default is 10,000 and the least is 1.
    ///
    /// At the cap, a warning is logged and new clients wait in the listener's backlog.
    pub fn max_connections(mut self, max: usize) -> Self {
        self.config.max_connections = max;
        self
    }

    /// Shuts down when `signal` completes, instead of on SIGTERM or Ctrl-C. The server then
    /// handles no signal at all.
    pub fn shutdown_on(mut self, signal: impl Future + Send + 'static) -> Self {
        self.config.shutdown_signal = Some(Box::pin(async {
            signal.await;
        }));
        self
    }

    /// How long shutdown waits for requests before it drops them. The default is 30 seconds.
    ///
    /// A `#[run_to_completion]` method that has started is waited for however long it takes.
    pub fn shutdown_timeout(mut self, timeout: Duration) -> Self {
        self.config.shutdown_timeout = timeout;
        self
    }

    /// Takes the two timeouts from `limits`. The other limits are an application's own to enforce.
    ///
    /// The head timeout bounds a TLS handshake, and the wait for a whole request head while a
    /// connection has no request in flight. The stall timeout bounds the wait for a client to take
    /// any more of a response. Either may fire up to a quarter late. By default they are the
    /// application's or, for a tower service, those of `Limits::default()`.
    pub fn timeouts_from(mut self, limits: &Limits) -> Self {
        self.config.limits = limits.clone();
        self
    }

    /// Serves HTTPS instead of plain HTTP, on each listener that has no [TLS](Listener::tls) of its
    /// own.
    #[cfg(feature = "tls")]
    pub fn tls(mut self, tls: Tls) -> Self {
        self.config.tls = Some(tls);
        self
    }
}

/// HTTP/2.
impl Serve {
    /// Caps the requests in flight on one connection. The default is 200 and the least is 1.
    pub fn http2_max_streams(mut self, max: u32) -> Self {
        self.config.http2.max_streams = max;
        self
    }

    /// How many bytes of one request's body a client may send before the service reads them. The
    /// default is 256 KiB, and it is kept between 64 KiB and 2 GiB.
    ///
    /// An upload moves at most this much in one round trip, so raise it for distant clients.
    pub fn http2_stream_window(mut self, bytes: u32) -> Self {
        self.config.http2.stream_window = bytes;
        self
    }

    /// How many bytes of all its requests' bodies one connection may send before the service reads
    /// them. It is kept between 64 KiB and 2 GiB.
    ///
    /// The default has room for every stream's window. A smaller one bounds memory more tightly,
    /// but lets bodies that are not being read hold up the connection's other bodies.
    pub fn http2_connection_window(mut self, bytes: u32) -> Self {
        self.config.http2.connection_window = Some(bytes);
        self
    }

    /// Pings a client that has been silent for `interval`, and drops it unless it answers within
    /// `timeout`. This finds clients that have vanished under a quiet stream. It is off by default.
    pub fn http2_keep_alive(mut self, interval: Duration, timeout: Duration) -> Self {
        self.config.http2.keep_alive = Some((interval, timeout));
        self
    }

    /// Whether to offer extended CONNECT (RFC 8441), which carries WebSockets over HTTP/2.
    ///
    /// By default it is on without TLS, as in `axum::serve`, and off with TLS: a browser that is
    /// offered it sends CONNECT in place of GET. Route WebSockets with `any` before you turn it on.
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
