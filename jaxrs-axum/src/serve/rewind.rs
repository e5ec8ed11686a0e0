//! The stream that hyper reads from. It lets the server peek at bytes before hyper reads them, and
//! put back bytes that hyper has not used.

use std::{
    io::{self, IoSlice},
    mem::MaybeUninit,
    pin::Pin,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    task::{Context, Poll, ready},
};

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

/// A read of this size has made hyper's buffer grow. The buffer starts at half this size, and
/// doubles each time that a read fills it.
const LARGE_READ: usize = 16 * 1024;

/// Tells whether a [`Rewind`] has had a read that made hyper's buffer grow.
#[derive(Clone, Default)]
pub(super) struct LargeReads(Arc<AtomicBool>);

impl LargeReads {
    #[inline]
    pub(super) fn have_happened(&self) -> bool {
        self.0.load(Relaxed)
    }

    pub(super) fn forget(&self) {
        self.0.store(false, Relaxed);
    }
}

pub(super) struct Rewind<I> {
    io: I,
    unread: Bytes,
    large_reads: LargeReads,
}

impl<I> Rewind<I> {
    pub(super) fn new(io: I, large_reads: LargeReads) -> Self {
        Self {
            io,
            unread: Bytes::new(),
            large_reads,
        }
    }

    /// Copies `bytes`, so that the buffer that holds them can be freed.
    pub(super) fn put_back(&mut self, bytes: &[u8]) {
        self.unread = [bytes, &self.unread].concat().into();
    }

    #[cold]
    fn read_again(&mut self, buf: &mut ReadBuf<'_>) {
        let length = self.unread.len().min(buf.remaining());
        buf.put_slice(&self.unread.split_to(length));
    }
}

impl<I: AsyncRead + Unpin> Rewind<I> {
    /// Whether the stream starts with `prefix`. Reads only until it can tell, and keeps the bytes
    /// for the next reader. Returns `false` if a read fails.
    pub(super) fn poll_starts_with(&mut self, cx: &mut Context<'_>, prefix: &[u8]) -> Poll<bool> {
        while self.unread.len() < prefix.len() && prefix.starts_with(&self.unread) {
            let mut scratch = [MaybeUninit::uninit(); 4096];
            let mut buf = ReadBuf::uninit(&mut scratch);
            let result = ready!(Pin::new(&mut self.io).poll_read(cx, &mut buf));
            if result.is_err() || buf.filled().is_empty() {
                break;
            }
            self.unread = [&self.unread, buf.filled()].concat().into();
        }
        Poll::Ready(self.unread.starts_with(prefix))
    }
}

impl<I: AsyncRead + Unpin> AsyncRead for Rewind<I> {
    #[inline]
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if !self.unread.is_empty() {
            self.read_again(buf);
            return Poll::Ready(Ok(()));
        }
        ready!(Pin::new(&mut self.io).poll_read(cx, buf))?;
        if buf.filled().len() >= LARGE_READ {
            self.large_reads.0.store(true, Relaxed);
        }
        Poll::Ready(Ok(()))
    }
}

impl<I: AsyncWrite + Unpin> AsyncWrite for Rewind<I> {
    #[inline]
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.io).poll_write(cx, buf)
    }

    #[inline]
    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bufs: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.io).poll_write_vectored(cx, bufs)
    }

    fn is_write_vectored(&self) -> bool {
        self.io.is_write_vectored()
    }

    #[inline]
    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_shutdown(cx)
    }
}
