//! Delays the end of a request until its body, a stream from another library, has ended.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use http_body::{Body as _, Frame, SizeHint};

use crate::body::Body;
use crate::scoped::OwnLife;

/// Ends `life` at once if `body` is in memory. Otherwise `life` ends when the body has been sent or
/// dropped.
pub(super) fn end_with(body: Body, life: OwnLife) -> Body {
    if body.is_in_memory() {
        life.note_complete_body();
        return body;
    }
    Body::new(Ending { body, life })
}

struct Ending {
    body: Body,
    life: OwnLife,
}

impl http_body::Body for Ending {
    type Data = <Body as http_body::Body>::Data;
    type Error = <Body as http_body::Body>::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Self::Data>, Self::Error>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(cx));
        match &frame {
            None => self.life.note_complete_body(),
            Some(Ok(frame)) if frame.is_trailers() => self.life.note_complete_body(),
            Some(Ok(_)) => {}
            Some(Err(_)) => self.life.note_cut_off(),
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

/// A server stops polling a body once it knows that no data is left, so a body can be complete
/// without ever having returned `None`.
impl Drop for Ending {
    fn drop(&mut self) {
        if self.body.is_end_stream() || self.body.size_hint().exact() == Some(0) {
            self.life.note_complete_body();
        }
    }
}
