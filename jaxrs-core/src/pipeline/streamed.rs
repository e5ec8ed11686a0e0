//! The body of a committed response. It checks the Content-Length and holds back the last chunk, so
//! that a body whose writer failed never looks complete to the client.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::HeaderMap;
use http::header::CONTENT_LENGTH;
use http_body::Frame;
use tracing::Span;

use crate::Error;
use crate::body::StreamedBody;
use crate::observe::log_broken_off;

pub(super) struct Streamed<T> {
    body: StreamedBody<'static, T>,
    /// How many bytes are still needed to reach the Content-Length, if there is one.
    owed: Option<u64>,
    /// The chunk that completes the Content-Length, held back until the writer has succeeded.
    last: Option<Bytes>,
    span: Span,
}

impl<T> Streamed<T> {
    pub(super) fn new(body: StreamedBody<'static, T>, headers: &HeaderMap, span: Span) -> Self {
        let length = headers.get(CONTENT_LENGTH);
        Self {
            body,
            owed: length.and_then(|length| length.to_str().ok()?.parse().ok()),
            last: None,
            span,
        }
    }

    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Bytes>, Error>> {
        loop {
            let chunk = ready!(self.body.poll_chunk(cx)).transpose()?;
            match (chunk, &mut self.owed) {
                (chunk, None) => return Poll::Ready(Ok(chunk)),
                (None, Some(0)) => return Poll::Ready(Ok(self.last.take())),
                (None, Some(owed)) => {
                    let cause = format!("the body is {owed} bytes short of its Content-Length");
                    return Poll::Ready(Err(cause.into()));
                }
                (Some(chunk), Some(owed)) => {
                    *owed = owed
                        .checked_sub(chunk.len() as u64)
                        .ok_or("the body is longer than its Content-Length")?;
                    if *owed > 0 {
                        return Poll::Ready(Ok(Some(chunk)));
                    }
                    self.last = Some(chunk);
                }
            }
        }
    }
}

impl<T> http_body::Body for Streamed<T> {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let chunk = ready!(self.poll_chunk(cx)).map_err(|error| {
            log_broken_off(&self.span, &error);
            io::Error::other(error.into_inner())
        });
        Poll::Ready(chunk.map(|chunk| chunk.map(Frame::data)).transpose())
    }
}
