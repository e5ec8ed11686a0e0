//! Hands the body to multer, which would buffer all that is ready, only as it runs dry.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::Stream;

use super::parser::http_error;
use crate::HttpError;
use crate::body::BodyInput;
use crate::util::lock;

const PIECE: usize = 32 * 1024;

/// How much the parser may hold back while it looks for the end of a preamble or a part's headers.
const HEAD_LIMIT: usize = 64 * 1024;

pub(super) struct Feed {
    input: BodyInput,
    hatch: Hatch,
    /// What has gone in since something last came out.
    held_back: usize,
    has_ended: bool,
}

/// The parser's side. It holds one piece at a time, and an empty one is the end.
#[derive(Clone, Default)]
pub(super) struct Hatch(Arc<Mutex<Option<Bytes>>>);

impl Feed {
    pub(super) fn new(input: BodyInput) -> Self {
        Self {
            input,
            hatch: Hatch::default(),
            held_back: 0,
            has_ended: false,
        }
    }

    pub(super) fn hatch(&self) -> Hatch {
        self.hatch.clone()
    }

    /// Polls the parser through `parse`, and feeds it for as long as it waits.
    pub(super) fn poll<T>(
        &mut self,
        cx: &mut Context<'_>,
        mut parse: impl FnMut(&mut Context<'_>) -> Poll<multer::Result<T>>,
    ) -> Poll<Result<T, HttpError>> {
        loop {
            if let Poll::Ready(parsed) = parse(cx) {
                self.held_back = 0;
                return Poll::Ready(parsed.map_err(malformed));
            }
            if self.has_ended {
                return Poll::Ready(Err(malformed(multer::Error::IncompleteStream)));
            }
            if self.held_back >= HEAD_LIMIT {
                return Poll::Ready(Err(malformed(format_args!(
                    "no part begins, or a part's headers do not end, within {HEAD_LIMIT} bytes"
                ))));
            }
            let piece = ready!(self.input.poll_piece(cx, PIECE));
            let piece = piece.map_err(|error| http_error(&error))?;
            self.held_back += piece.len();
            self.has_ended = piece.is_empty();
            *lock(&self.hatch.0) = Some(piece);
        }
    }
}

fn malformed(cause: impl std::fmt::Display) -> HttpError {
    let cause = crate::util::excerpt(&cause.to_string());
    HttpError::bad_request(format!("the multipart body is malformed: {cause}"))
}

impl Stream for Hatch {
    type Item = Result<Bytes, Infallible>;

    /// It keeps no waker: [`Feed::poll`] waits on the input instead.
    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        match lock(&self.0).take() {
            Some(piece) => Poll::Ready((!piece.is_empty()).then_some(Ok(piece))),
            None => Poll::Pending,
        }
    }
}
