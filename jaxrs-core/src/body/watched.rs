//! A body that is lent to another library, whose errors would hide what went wrong with it.

use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_core::Stream;
use http::StatusCode;
use http_body::Frame;

use super::{Body, BodyInput};
use crate::util::lock;
use crate::{Error, HttpError};

/// Lets the lender see what became of the body.
pub(crate) struct Watch(Arc<Mutex<BodyInput>>);

struct Watched(Arc<Mutex<BodyInput>>);

impl BodyInput {
    /// What the borrower reads before the [`Watch`] is dropped counts as held in memory. What it
    /// reads later is being streamed.
    pub(crate) fn watched(mut self) -> (Body, Watch) {
        self.is_kept = true;
        let shared = Arc::new(Mutex::new(self));
        (Body::new(Watched(Arc::clone(&shared))), Watch(shared))
    }
}

impl Watch {
    /// The body's own failure if it had one, and otherwise the borrower's `rejection`.
    pub(crate) fn explain(self, rejection: Error) -> Error {
        let status = rejection.downcast_ref().map(HttpError::status);
        let failure = lock(&self.0).failure(status == Some(StatusCode::PAYLOAD_TOO_LARGE));
        failure.map_or(rejection, Into::into)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        lock(&self.0).stop_keeping();
    }
}

impl http_body::Body for Watched {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        Pin::new(&mut *lock(&self.0))
            .poll_next(cx)
            .map_ok(Frame::data)
    }
}
