//! Runs hyper on one connection: HTTP/2 if the client opens with the HTTP/2 preface, and otherwise
//! HTTP/1.
//!
//! hyper's HTTP/1 read buffer grows to 400 KiB during an upload and never shrinks. A smaller limit
//! would slow uploads and refuse long request heads. So the connection is *renewed* instead: soon
//! after a large read, between two requests, hyper's state is dropped and rebuilt on the same
//! socket.

use std::{
    mem,
    pin::Pin,
    task::{Context, Poll, ready},
    time::Duration,
};

use hyper::server::conn::{http1, http2};
use hyper_util::rt::TokioIo;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    time::{Sleep, sleep},
};

use super::{
    activity::Monitor,
    dispatch::Dispatch,
    http2::{Http2, Spawner},
    rewind::{LargeReads, Rewind},
    servable::Handler,
};

const HTTP2_PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

/// How long a grown buffer is kept, so that a series of uploads can reuse it. The wait doubles each
/// time that the connection turns out to be busy.
const FIRST_WAIT: Duration = Duration::from_millis(20);
const LONGEST_WAIT: Duration = Duration::from_secs(2);

pub(super) trait Io: AsyncRead + AsyncWrite + Unpin + Send + 'static {}

impl<I: AsyncRead + AsyncWrite + Unpin + Send + 'static> Io for I {}

pub(super) struct Session<'a, I, H: Handler> {
    protocol: Protocol<I, H>,
    http2: &'a Http2,
    monitor: Monitor,
    large_reads: LargeReads,
    /// The timer for the next attempt at a renewal, and its duration.
    renewal: Option<(Pin<Box<Sleep>>, Duration)>,
    is_closing: bool,
}

type Wire<I> = TokioIo<Rewind<I>>;
type Http2Connection<I, H> = http2::Connection<Wire<I>, Dispatch<H>, Spawner>;

enum Protocol<I, H: Handler> {
    Undecided(Box<(Rewind<I>, Dispatch<H>)>),
    Http1(Box<http1::UpgradeableConnection<Wire<I>, Dispatch<H>>>),
    Http2(Pin<Box<Http2Connection<I, H>>>),
    Ended,
}

impl<I: Io, H: Handler> Protocol<I, H> {
    /// Takes the socket back, along with any bytes that hyper has read but not used. This is not
    /// possible with HTTP/2.
    fn take_parts(&mut self) -> Option<(Rewind<I>, Dispatch<H>)> {
        match mem::replace(self, Self::Ended) {
            Self::Undecided(parts) => Some(*parts),
            Self::Http1(connection) => {
                let parts = connection.into_parts()?;
                let mut io = parts.io.into_inner();
                io.put_back(&parts.read_buf);
                Some((io, parts.service))
            }
            Self::Http2(_) | Self::Ended => None,
        }
    }
}

impl<'a, I: Io, H: Handler> Session<'a, I, H> {
    pub(super) fn new(io: I, dispatch: Dispatch<H>, http2: &'a Http2) -> Self {
        let large_reads = LargeReads::default();
        Self {
            monitor: dispatch.activity.monitor(),
            protocol: Protocol::Undecided(Box::new((
                Rewind::new(io, large_reads.clone()),
                dispatch,
            ))),
            http2,
            large_reads,
            renewal: None,
            is_closing: false,
        }
    }

    /// Lets the requests in flight finish, and takes no more.
    pub(super) fn graceful_shutdown(&mut self) {
        self.is_closing = true;
        match &mut self.protocol {
            // Let hyper close the socket cleanly, which matters to a TLS client.
            Protocol::Undecided(_) => {
                self.start_http1();
                self.graceful_shutdown();
            }
            Protocol::Http1(connection) => Pin::new(&mut **connection).graceful_shutdown(),
            Protocol::Http2(connection) => connection.as_mut().graceful_shutdown(),
            Protocol::Ended => {}
        }
    }

    fn start_http1(&mut self) {
        if let Some((io, dispatch)) = self.protocol.take_parts() {
            let mut builder = http1::Builder::new();
            // Without `writev`, hyper copies whole bodies into a buffer that it never shrinks. With
            // it, `Socket` joins small writes itself.
            builder.header_read_timeout(None).writev(true);
            let connection = builder.serve_connection(TokioIo::new(io), dispatch);
            self.protocol = Protocol::Http1(Box::new(connection.with_upgrades()));
        }
    }

    fn start_http2(&mut self) {
        if let Some((io, dispatch)) = self.protocol.take_parts() {
            let builder = (self.http2).builder(self.monitor.clone(), dispatch.connection.is_tls);
            let connection = builder.serve_connection(TokioIo::new(io), dispatch);
            self.protocol = Protocol::Http2(Box::pin(connection));
        }
    }

    #[cold]
    fn decide(&mut self, is_http2: bool) {
        if is_http2 {
            self.start_http2();
        } else {
            self.start_http1();
        }
    }

    /// Completes once hyper's HTTP/1 state has been rebuilt.
    #[cold]
    fn poll_renew(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        // A rebuilt connection would forget that it has been told to close.
        if self.is_closing {
            return Poll::Pending;
        }
        let start = |wait| (Box::pin(sleep(wait)), wait);
        loop {
            let (timer, wait) = self.renewal.get_or_insert_with(|| start(FIRST_WAIT));
            ready!(timer.as_mut().poll(cx));
            if self.monitor.is_between_requests() {
                break;
            }
            self.renewal = Some(start(LONGEST_WAIT.min(*wait * 2)));
        }
        self.renewal = None;
        self.large_reads.forget();
        self.start_http1();
        Poll::Ready(())
    }
}

impl<I: Io, H: Handler> Future for Session<'_, I, H> {
    type Output = hyper::Result<()>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.get_mut();
        loop {
            match &mut this.protocol {
                Protocol::Undecided(parts) => {
                    let is_http2 = ready!(parts.0.poll_starts_with(cx, HTTP2_PREFACE));
                    this.decide(is_http2);
                }
                Protocol::Http1(connection) => match Pin::new(&mut **connection).poll(cx) {
                    Poll::Pending if this.large_reads.have_happened() => {
                        ready!(this.poll_renew(cx))
                    }
                    other => return other,
                },
                Protocol::Http2(connection) => return connection.as_mut().poll(cx),
                Protocol::Ended => return Poll::Ready(Ok(())),
            }
        }
    }
}
