//! The pipeline's entry point, which adapters such as jaxrs-axum call.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use tracing::Span;

use super::BoxedContext;
use super::{Start, answer};
use crate::body::Body;
use crate::context::arrival::Arrival;
use crate::observe::{may_trace, record_status, request_span};
use crate::util::{BoxFuture, opaque_debug};
use crate::{Application, Error, HttpError, RequestContext};

/// The future of one request's response. It never fails and never panics.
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
    if app.load().requests.is_some() || app.settings().records_metrics {
        return handle_counted(app, request, arrival);
    }
    let cx = context(app, request, arrival);
    match may_trace() {
        true => answer_in_span(app, cx),
        false => start(app, cx),
    }
}

#[inline]
fn context(app: &Application, request: http::Request<Body>, arrival: Arrival) -> BoxedContext {
    BoxedContext::new(|| {
        let (head, body) = request.into_parts();
        RequestContext::arrived(app.clone(), head, body, arrival)
    })
}

#[inline]
fn start(app: &Application, cx: BoxedContext) -> ResponseFuture {
    let place = Box::new_uninit();
    let answer = Box::write(place, answer(app.clone(), cx, Start::Arrival));
    ResponseFuture(Box::into_pin(answer))
}

/// Counts the request as in flight, for the cap and the metrics, until its response head is ready.
#[inline(never)]
fn handle_counted(
    app: &Application,
    request: http::Request<Body>,
    mut arrival: Arrival,
) -> ResponseFuture {
    let slot = app.load().requests.as_ref().map(|cap| cap.try_take());
    arrival.is_past_cap = matches!(slot, Some(None));
    // The metrics read the route from the response, as a layer would.
    arrival.has_layers |= app.settings().records_metrics;
    let slot = slot.flatten().map(Arc::new);
    let mut cx = context(app, request, arrival);
    cx.slot = slot.as_ref().map(Arc::downgrade);
    #[cfg(feature = "metrics-025")]
    let measurement =
        (app.settings().records_metrics).then(|| crate::observe::Measurement::start(&cx.routing));
    let answer = answer_in_span(app, cx);
    ResponseFuture(Box::pin(async move {
        let _slot = slot;
        #[cfg(feature = "metrics-025")]
        if let Some(measurement) = measurement {
            return measurement.finish(answer.await);
        }
        answer.await
    }))
}

#[cold]
pub(super) fn past_cap(app: &Application) -> Error {
    let max = app.limits().requests_in_flight.unwrap_or_default();
    let detail = format!("the server is at its limit of {max} requests in flight");
    HttpError::overloaded("requests_in_flight", detail).into()
}

#[inline(never)]
fn answer_in_span(app: &Application, mut cx: BoxedContext) -> ResponseFuture {
    let span = request_span(&cx.routing);
    if span.is_disabled() {
        return start(app, cx);
    }
    #[cfg(feature = "opentelemetry-033")]
    crate::observe::continue_trace(&span, cx.headers());
    // Share the span through an `Arc`, because a subscriber takes a lock for each `Span::clone`.
    let span = Arc::new(span);
    cx.span = Some(Arc::clone(&span));
    let answer = Some(start(app, cx));
    ResponseFuture(Box::pin(InSpan { answer, span }))
}

/// Enters the request's span whenever the response future is polled or dropped.
struct InSpan {
    answer: Option<ResponseFuture>,
    span: Arc<Span>,
}

impl Future for InSpan {
    type Output = http::Response<Body>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let Self { answer, span } = &mut *self;
        let future = answer.as_mut().expect("polled after it was ready");
        let response = ready!(span.in_scope(|| Pin::new(future).poll(cx)));
        *answer = None;
        record_status(span, response.status());
        Poll::Ready(response)
    }
}

impl Drop for InSpan {
    fn drop(&mut self) {
        if let Some(abandoned) = self.answer.take() {
            self.span.in_scope(|| drop(abandoned));
        }
    }
}
