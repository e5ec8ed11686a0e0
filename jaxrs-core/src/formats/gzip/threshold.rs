//! Holds a response back until it is known to be long enough to compress.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::task::{Context, Poll, ready};

use bytes::{Buf, BytesMut};
use tokio::io::AsyncWrite;

use super::Gzip;
use crate::body::BodyOutput;

pub(super) struct Threshold {
    gzip: Gzip,
    held: BytesMut,
    /// The plain output, until an encoder takes it over.
    plain: Option<BodyOutput>,
    encoder: Option<Box<dyn AsyncWrite + Send + Unpin>>,
    is_reached: Arc<AtomicBool>,
}

impl Threshold {
    pub(super) fn new(gzip: Gzip, output: BodyOutput, is_reached: Arc<AtomicBool>) -> Self {
        Self {
            gzip,
            held: BytesMut::new(),
            plain: Some(output),
            encoder: None,
            is_reached,
        }
    }

    fn start_encoding(&mut self) {
        if let Some(output) = self.plain.take() {
            self.encoder = Some(Box::new(self.gzip.encoder(output)));
            self.is_reached.store(true, Relaxed);
        }
    }

    /// Writes what was held back, and returns the stream that it went to.
    fn poll_release(
        &mut self,
        cx: &mut Context<'_>,
    ) -> Poll<io::Result<Pin<&mut (dyn AsyncWrite + Send + Unpin)>>> {
        let plain = self.plain.as_mut().map(|plain| plain as _);
        let stream = self.encoder.as_deref_mut().or(plain);
        let mut stream = Pin::new(stream.ok_or(io::ErrorKind::BrokenPipe)?);
        while !self.held.is_empty() {
            match ready!(stream.as_mut().poll_write(cx, &self.held))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                written => self.held.advance(written),
            }
        }
        Poll::Ready(Ok(stream))
    }
}

impl AsyncWrite for Threshold {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        data: &[u8],
    ) -> Poll<io::Result<usize>> {
        if self.plain.is_some() && self.held.len() + data.len() < self.gzip.min_size {
            self.held.extend_from_slice(data);
            return Poll::Ready(Ok(data.len()));
        }
        self.start_encoding();
        ready!(self.poll_release(cx))?.poll_write(cx, data)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.start_encoding();
        ready!(self.poll_release(cx))?.poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_release(cx))?.poll_shutdown(cx)
    }
}
