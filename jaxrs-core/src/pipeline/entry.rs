//! Where adapters hand a request over.

use std::pin::Pin;
use std::task::{Context, Poll};

use tracing::Instrument;

use super::{Start, answer};
use crate::body::Body;
use crate::context::arrival::Arrival;
use crate::observe::{may_trace, record_status, request_span};
use crate::util::{BoxFuture, opaque_debug};
use crate::{Application, RequestContext};

/// The answer to one request. It never fails and never panics.
#[must_use]
pub struct ResponseFuture(BoxFuture<'static, http::Response<Body>>);

impl Future for ResponseFuture {
    type Output = http::Response<Body>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(cx)
    }
}

opaque_debug!(ResponseFuture);

/// Serves one request.
pub fn handle(app: &Application, request: http::Request<Body>, arrival: Arrival) -> ResponseFuture {
    if may_trace() {
        return handle_in_span(app, request, arrival);
    }
    // With the allocation made first, the context is built in it and not copied there.
    let place = Box::new_uninit();
    let (head, body) = request.into_parts();
    let cx = RequestContext::arrived(app.clone(), head, body, arrival);
    let answer = Box::into_pin(Box::write(place, answer(app.clone(), cx, Start::Arrival)));
    ResponseFuture(answer)
}

#[inline(never)]
fn handle_in_span(
    app: &Application,
    request: http::Request<Body>,
    arrival: Arrival,
) -> ResponseFuture {
    let (head, body) = request.into_parts();
    let mut cx = RequestContext::arrived(app.clone(), head, body, arrival);
    let span = request_span(&cx.routing);
    if span.is_disabled() {
        return ResponseFuture(Box::pin(answer(app.clone(), cx, Start::Arrival)));
    }
    cx.span = Some(Box::new(span.clone()));
    let answer: BoxFuture<'_, _> = Box::pin(answer(app.clone(), cx, Start::Arrival));
    ResponseFuture(Box::pin(async move {
        let response = answer.instrument(span.clone()).await;
        record_status(&span, response.status());
        response
    }))
}
