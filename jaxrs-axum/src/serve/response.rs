//! Follows a response until its last byte is written, and ends event streams at shutdown.

use std::{
    convert::Infallible,
    io::IoSlice,
    pin::Pin,
    task::{Context, Poll, ready},
};

use bytes::Buf;
use http::{HeaderMap, Response, StatusCode, header::CONTENT_TYPE};
use http_body::{Body, Frame, SizeHint};
use pin_project_lite::pin_project;

use super::{
    BoxError, BoxFuture,
    activity::{Busy, Unsent},
};

pin_project! {
    pub(super) struct ResponseFuture<F> {
        #[pin]
        inner: F,
        busy: Option<Busy>,
    }
}

impl<F> ResponseFuture<F> {
    pub(super) fn new(inner: F, busy: Busy) -> Self {
        Self {
            inner,
            busy: Some(busy),
        }
    }
}

impl<F, B, E> Future for ResponseFuture<F>
where
    F: Future<Output = Result<Response<B>, E>>,
    B: Body,
    E: Into<BoxError>,
{
    type Output = Result<Response<ResponseBody<B>>, Infallible>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let result = ready!(this.inner.poll(cx));
        let busy = this.busy.take().expect("polled after completion");
        Poll::Ready(Ok(match result {
            Ok(response) => {
                let is_endless = response.body().size_hint().exact().is_none()
                    && is_event_stream(response.headers());
                let cut_off = is_endless.then(|| Box::pin(busy.stopping().wait()) as _);
                response.map(|body| ResponseBody {
                    inner: Some(body),
                    cut_off,
                    busy,
                })
            }
            Err(error) => failure(&error.into(), busy),
        }))
    }
}

/// Given the error, hyper would hang up without a word.
#[cold]
fn failure<B>(error: &BoxError, busy: Busy) -> Response<ResponseBody<B>> {
    tracing::error!(%error, "the service failed");
    let mut response = Response::new(ResponseBody {
        inner: None,
        cut_off: None,
        busy,
    });
    *response.status_mut() = StatusCode::INTERNAL_SERVER_ERROR;
    response
}

fn is_event_stream(headers: &HeaderMap) -> bool {
    headers
        .get(CONTENT_TYPE)
        .and_then(|value| value.as_bytes().split(|&byte| byte == b';').next())
        .is_some_and(|essence| {
            essence
                .trim_ascii()
                .eq_ignore_ascii_case(b"text/event-stream")
        })
}

pin_project! {
    pub(super) struct ResponseBody<B> {
        #[pin]
        inner: Option<B>,
        // Completes when an event stream has to end.
        cut_off: Option<BoxFuture<()>>,
        busy: Busy,
    }
}

impl<B: Body<Error: Into<BoxError>>> Body for ResponseBody<B> {
    type Data = Chunk<B::Data>;
    type Error = BoxError;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Self::Data>, BoxError>>> {
        let mut this = self.project();
        if this
            .cut_off
            .as_mut()
            .is_some_and(|cut_off| cut_off.as_mut().poll(cx).is_ready())
        {
            *this.cut_off = None;
            this.inner.set(None);
        }
        let Some(inner) = this.inner.as_pin_mut() else {
            return Poll::Ready(None);
        };
        inner
            .poll_frame(cx)
            .map_ok(|frame| {
                frame.map_data(|data| Chunk {
                    data,
                    unsent: this.busy.unsent(),
                })
            })
            .map_err(Into::into)
    }

    fn is_end_stream(&self) -> bool {
        self.inner.as_ref().is_none_or(B::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        self.inner
            .as_ref()
            .map_or_else(|| SizeHint::with_exact(0), B::size_hint)
    }
}

/// Data that keeps its connection busy: hyper drops a body as soon as it has queued the last chunk,
/// which a slow client may take minutes to receive.
pub(super) struct Chunk<D> {
    data: D,
    unsent: Unsent,
}

impl<D: Buf> Buf for Chunk<D> {
    fn remaining(&self) -> usize {
        self.data.remaining()
    }

    fn chunk(&self) -> &[u8] {
        self.data.chunk()
    }

    fn chunks_vectored<'a>(&'a self, slices: &mut [IoSlice<'a>]) -> usize {
        self.data.chunks_vectored(slices)
    }

    fn advance(&mut self, count: usize) {
        self.data.advance(count);
        self.unsent.note_progress();
    }
}
