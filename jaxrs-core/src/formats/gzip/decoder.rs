//! A gzip decoder whose errors say that the gzip data is at fault.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use async_compression::tokio::bufread::GzipDecoder;
use tokio::io::{AsyncRead, ReadBuf};

use crate::body::BodyInput;
use crate::error::http_cause;

pub(super) struct Decoder(GzipDecoder<BodyInput>);

impl Decoder {
    pub(super) fn new(input: BodyInput) -> Self {
        let mut decoder = GzipDecoder::new(input);
        decoder.multiple_members(true);
        Self(decoder)
    }
}

impl AsyncRead for Decoder {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let read = Pin::new(&mut self.0).poll_read(cx, buffer);
        read.map_err(|error| match http_cause(&error) {
            // The underlying body failed, not the decoding.
            Some(_) => error,
            None => io::Error::new(error.kind(), format!("it is not valid gzip: {error}")),
        })
    }
}
