//! Wraps a connection's stream to join small writes, and to close without losing a response.

use std::{
    io::{self, IoSlice},
    mem::MaybeUninit,
    pin::Pin,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    task::{Context, Poll, ready},
    time::Duration,
};

use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    sync::OwnedSemaphorePermit,
    time::{Instant, Sleep, sleep},
};

use super::{
    activity::{Busy, Monitor, Unsent},
    listener::Stream,
};

/// Up to this many bytes, a copy and a plain write cost less than a vectored write.
const JOIN_LIMIT: usize = 4096;

/// A lingering close ends once the client has been silent for this long.
const LINGER_SILENCE: Duration = Duration::from_secs(2);
/// The longest that a lingering close takes in all.
const LINGER_TOTAL: Duration = Duration::from_secs(15);

pub(super) struct Socket {
    stream: Stream,
    joined: Vec<u8>,
    monitor: Monitor,
    /// Held while a write is waiting for the client. TLS and HTTP/2 buffer the end of a response,
    /// so data can still be unsent after its `Chunk` has been dropped.
    blocked: Option<Unsent>,
    linger: Option<Linger>,
    reset: Reset,
    _slot: OwnedSemaphorePermit,
}

/// Once armed, makes the socket send RST if it is dropped without an orderly shutdown.
#[derive(Clone, Default)]
pub(super) struct Reset(Arc<AtomicBool>);

impl Reset {
    pub(super) fn arm(&self) {
        self.0.store(true, Relaxed);
    }
}

impl Socket {
    pub(super) fn new(
        stream: Stream,
        slot: OwnedSemaphorePermit,
        monitor: Monitor,
        reset: Reset,
    ) -> Self {
        Self {
            stream,
            joined: Vec::new(),
            monitor,
            blocked: None,
            linger: None,
            reset,
            _slot: slot,
        }
    }

    #[inline]
    fn track<T>(&mut self, write: Poll<T>) -> Poll<T> {
        if write.is_ready() {
            self.blocked = None;
        } else if self.blocked.is_none() {
            self.blocked = self.monitor.busy().map(|busy| busy.unsent());
        }
        write
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        if let Some(tcp) = self.stream.as_tcp().filter(|_| self.reset.0.load(Relaxed)) {
            // This fails only if the socket is already closed.
            let _ = tcp.set_zero_linger();
        }
    }
}

impl AsyncRead for Socket {
    #[inline]
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(cx, buf)
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &[u8],
    ) -> Poll<io::Result<usize>> {
        let write = Pin::new(&mut self.stream).poll_write(cx, buf);
        self.track(write)
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bufs: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let this = self.get_mut();
        let stream = Pin::new(&mut this.stream);
        let write = match bufs {
            [only] => stream.poll_write(cx, only),
            _ if bufs.iter().map(|buf| buf.len()).sum::<usize>() <= JOIN_LIMIT => {
                this.joined.clear();
                for buf in bufs {
                    this.joined.extend_from_slice(buf);
                }
                stream.poll_write(cx, &this.joined)
            }
            _ => stream.poll_write_vectored(cx, bufs),
        };
        this.track(write)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    #[inline]
    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        if this.linger.is_none() {
            ready!(Pin::new(&mut this.stream).poll_shutdown(cx))?;
            this.reset.0.store(false, Relaxed);
            // Do not linger on an idle connection, which has no response to lose, or on an upgraded
            // one, whose owner may still want to read.
            this.linger = this
                .monitor
                .busy()
                .filter(|busy| !busy.is_dismissed())
                .map(Linger::new);
        }
        match &mut this.linger {
            Some(linger) => linger.poll_drain(&mut this.stream, cx).map(Ok),
            None => Poll::Ready(Ok(())),
        }
    }
}

/// A lingering close: reads and discards what the client is still sending.
///
/// Closing a socket that has unread input sends RST, which can destroy an early response such as a
/// 413 before the client has read it (RFC 9112 §9.6).
struct Linger {
    timer: Pin<Box<Sleep>>,
    deadline: Instant,
    _busy: Busy,
}

impl Linger {
    fn new(busy: Busy) -> Self {
        Self {
            timer: Box::pin(sleep(LINGER_SILENCE)),
            deadline: Instant::now() + LINGER_TOTAL,
            _busy: busy,
        }
    }

    fn poll_drain(&mut self, stream: &mut Stream, cx: &mut Context<'_>) -> Poll<()> {
        let mut scratch = [MaybeUninit::uninit(); 16 * 1024];
        loop {
            let mut buf = ReadBuf::uninit(&mut scratch);
            let Poll::Ready(result) = Pin::new(&mut *stream).poll_read(cx, &mut buf) else {
                return self.timer.as_mut().poll(cx);
            };
            let now = Instant::now();
            if result.is_err() || buf.filled().is_empty() || now >= self.deadline {
                return Poll::Ready(());
            }
            self.timer
                .as_mut()
                .reset(self.deadline.min(now + LINGER_SILENCE));
        }
    }
}
