//! Lends a body to another library's extractor, and recovers the real cause if reading it fails.
//! The library's own error would hide whether the body was too large, stalled or broken.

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

/// The lender's handle to the body.
pub(crate) struct Watch(Arc<Mutex<BodyInput>>);

struct Watched(Arc<Mutex<BodyInput>>);

impl BodyInput {
    /// Returns a body to lend, and a handle to watch it. Bytes read while the [`Watch`] lives count
    /// as held in memory. Bytes read after it is dropped count as streamed.
    pub(crate) fn watched(mut self) -> (Body, Watch) {
        self.is_kept = true;
        let shared = Arc::new(Mutex::new(self));
        (Body::new(Watched(Arc::clone(&shared))), Watch(shared))
    }
}

impl Watch {
    /// Returns the error that reading the body ended in, if any, and otherwise the borrower's
    /// `rejection`.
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
