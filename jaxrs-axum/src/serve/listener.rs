//! TCP and Unix listeners, and the streams that they accept.

use std::{
    io::{self, IoSlice},
    net::SocketAddr,
    pin::Pin,
    task::{Context, Poll},
};

#[cfg(unix)]
use tokio::net::{UnixListener, UnixStream};
use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    net::{TcpListener, TcpStream},
};

/// A socket to serve on, made from tokio's `TcpListener` or `UnixListener`.
///
/// [`Serve::new`](super::Serve::new) and [`Serve::also_on`](super::Serve::also_on) accept tokio's
/// listeners directly. You need this type only to turn on TLS for a single listener, or to choose
/// between TCP and a Unix socket at run time:
///
/// ```no_run
/// use jaxrs::server::{Listener, Serve};
/// use tokio::net::TcpListener;
///
/// # #[cfg(unix)]
/// # async fn run(app: jaxrs::Application, address: &str) -> std::io::Result<()> {
/// let listener: Listener = match address.strip_prefix("unix:") {
///     Some(path) => tokio::net::UnixListener::bind(path)?.into(),
///     None => TcpListener::bind(address).await?.into(),
/// };
/// Serve::new(listener, app).await
/// # }
/// ```
///
/// A request that arrives over a Unix socket has no peer address, and so no `ConnectInfo`.
#[derive(Debug)]
pub struct Listener {
    socket: ListenerSocket,
    #[cfg(feature = "tls")]
    pub(super) tls: Option<super::Tls>,
}

#[derive(Debug)]
enum ListenerSocket {
    Tcp(TcpListener),
    #[cfg(unix)]
    Unix(UnixListener),
}

impl Listener {
    fn new(socket: ListenerSocket) -> Self {
        Self {
            socket,
            #[cfg(feature = "tls")]
            tls: None,
        }
    }

    /// Serves HTTPS on this listener. It overrides [`Serve::tls`](super::Serve::tls), and does not
    /// affect the server's other listeners.
    #[cfg(feature = "tls")]
    #[must_use]
    pub fn tls(mut self, tls: super::Tls) -> Self {
        self.tls = Some(tls);
        self
    }

    pub(super) fn poll_accept(&self, cx: &mut Context<'_>) -> Poll<io::Result<Client>> {
        let client = |stream, peer| Client {
            stream,
            peer,
            #[cfg(feature = "tls")]
            tls: self.tls.clone(),
        };
        match &self.socket {
            ListenerSocket::Tcp(socket) => (socket.poll_accept(cx))
                .map_ok(|(stream, peer)| client(Stream::Tcp(stream), Some(peer))),
            #[cfg(unix)]
            ListenerSocket::Unix(socket) => {
                (socket.poll_accept(cx)).map_ok(|(stream, _)| client(Stream::Unix(stream), None))
            }
        }
    }
}

impl From<TcpListener> for Listener {
    fn from(socket: TcpListener) -> Self {
        Self::new(ListenerSocket::Tcp(socket))
    }
}

#[cfg(unix)]
impl From<UnixListener> for Listener {
    fn from(socket: UnixListener) -> Self {
        Self::new(ListenerSocket::Unix(socket))
    }
}

/// A connection that a listener has just accepted.
pub(super) struct Client {
    pub(super) stream: Stream,
    pub(super) peer: Option<SocketAddr>,
    #[cfg(feature = "tls")]
    pub(super) tls: Option<super::Tls>,
}

pub(super) enum Stream {
    Tcp(TcpStream),
    #[cfg(unix)]
    Unix(UnixStream),
}

impl Stream {
    pub(super) fn as_tcp(&self) -> Option<&TcpStream> {
        match self {
            Self::Tcp(stream) => Some(stream),
            #[cfg(unix)]
            Self::Unix(_) => None,
        }
    }
}

/// Calls the same method on the TCP or the Unix stream.
macro_rules! forward {
    ($self:ident.$($call:tt)*) => {
        match $self.get_mut() {
            Stream::Tcp(stream) => Pin::new(stream).$($call)*,
            #[cfg(unix)]
            Stream::Unix(stream) => Pin::new(stream).$($call)*,
        }
    };
}

impl AsyncRead for Stream {
    #[inline]
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        forward!(self.poll_read(cx, buf))
    }
}

impl AsyncWrite for Stream {
    #[inline]
    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &[u8],
    ) -> Poll<io::Result<usize>> {
        forward!(self.poll_write(cx, buf))
    }

    #[inline]
    fn poll_write_vectored(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bufs: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        forward!(self.poll_write_vectored(cx, bufs))
    }

    #[inline]
    fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        forward!(self.poll_flush(cx))
    }

    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        forward!(self.poll_shutdown(cx))
    }
}
