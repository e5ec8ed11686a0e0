//! An HTTP/1.1 and HTTP/2 server with the time-outs and shutdown that production needs.

mod accept;
mod activity;
mod connection;
mod host;
mod http2;
mod response;
mod servable;
mod shutdown;
mod socket;
#[cfg(feature = "tls")]
mod tls;
mod upload;

use std::{fmt, io, pin::Pin, time::Duration};

use jaxrs_core::Limits;
use tokio::net::TcpListener;

use self::accept::Config;
pub use self::servable::Servable;
#[cfg(feature = "tls")]
pub use self::tls::Tls;

type BoxError = Box<dyn std::error::Error + Send + Sync>;
type BoxFuture<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// Serves an application, an axum `Router` or another tower service until SIGTERM or Ctrl-C.
///
/// The server speaks HTTP/1.1, with upgrades, and HTTP/2. It closes a connection that goes for the
/// [head timeout](Serve::timeouts_from) without a request or stops reading its response, and outlasts
/// accept errors such as running out of file descriptors.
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
/// [shutdown timeout](Serve::shutdown_timeout). Dropping the future drops every connection at once.
/// Either way, an upgraded connection such as a WebSocket is left to the task that took it over.
///
/// # Errors
///
/// Fails only if the signal handlers cannot be installed.
#[doc(alias = "SeBootstrap")]
pub fn serve<M>(listener: TcpListener, service: impl Servable<M>) -> Serve {
    Serve {
        config: Config {
            listener,
            limits: service.limits(),
            max_connections: 10_000,
            shutdown_signal: None,
            shutdown_timeout: Duration::from_secs(30),
            #[cfg(feature = "tls")]
            tls: None,
        },
        start: Box::new(|config| service.start(config)),
    }
}

/// A server that runs when awaited. Made by [`serve`].
#[must_use = "a server does nothing until it is awaited"]
pub struct Serve {
    config: Config,
    /// Hides the service's type at no cost per request.
    start: Box<dyn FnOnce(Config) -> BoxFuture<io::Result<()>> + Send>,
}

impl Serve {
    /// Caps the open connections, upgraded ones included. The default is 10,000 and the least is 1.
    ///
    /// At the cap, new clients wait in the listener's backlog.
    pub fn max_connections(mut self, max: usize) -> Self {
        self.config.max_connections = max;
        self
    }

    /// Shuts down when `signal` completes, instead of on SIGTERM or Ctrl-C.
    pub fn shutdown_on(mut self, signal: impl Future + Send + 'static) -> Self {
        self.config.shutdown_signal = Some(Box::pin(async {
            signal.await;
        }));
        self
    }

    /// How long shutdown waits for requests before it drops them. The default is 30 seconds.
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

    /// Serves HTTPS instead of plain HTTP.
    #[cfg(feature = "tls")]
    pub fn tls(mut self, tls: Tls) -> Self {
        self.config.tls = Some(tls);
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
