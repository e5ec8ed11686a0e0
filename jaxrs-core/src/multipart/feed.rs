//! Feeds the body to multer one piece at a time, and only when multer needs more. Given the body
//! directly, multer would buffer everything that is ready.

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

const PIECE_SIZE: usize = 32 * 1024;

/// How many bytes the parser may buffer while it looks for the end of the preamble or of a part's
/// headers.
const HEAD_LIMIT: usize = 64 * 1024;

pub(super) struct Feed {
    input: BodyInput,
    parser_input: ParserInput,
    /// The number of bytes fed to the parser since it last produced output.
    held_back: usize,
    has_ended: bool,
}

/// The stream that the parser reads. It holds one piece at a time, and an empty piece marks the
/// end.
#[derive(Clone, Default)]
pub(super) struct ParserInput(Arc<Mutex<Option<Bytes>>>);

impl Feed {
    pub(super) fn new(input: BodyInput) -> Self {
        Self {
            input,
            parser_input: ParserInput::default(),
            held_back: 0,
            has_ended: false,
        }
    }

    pub(super) fn parser_input(&self) -> ParserInput {
        self.parser_input.clone()
    }

    /// Polls the parser by calling `parse`, and feeds it another piece each time it is pending.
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
            let piece = ready!(self.input.poll_piece(cx, PIECE_SIZE));
            let piece = piece.map_err(|error| http_error(&error))?;
            self.held_back += piece.len();
            self.has_ended = piece.is_empty();
            *lock(&self.parser_input.0) = Some(piece);
        }
    }
}

fn malformed(cause: impl std::fmt::Display) -> HttpError {
    let cause = crate::util::excerpt(&cause.to_string());
    HttpError::bad_request(format!("the multipart body is malformed: {cause}"))
}

impl Stream for ParserInput {
    type Item = Result<Bytes, Infallible>;

    /// Registers no waker, because [`Feed::poll`] waits on the input instead.
    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        match lock(&self.0).take() {
            Some(piece) => Poll::Ready((!piece.is_empty()).then_some(Ok(piece))),
            None => Poll::Pending,
        }
    }
}
