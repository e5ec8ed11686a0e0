//! Where adapters hand a request over.

use std::pin::Pin;
use std::task::{Context, Poll};

use tracing::Instrument;

use super::{Start, answer};
use crate::body::Body;
use crate::context::arrival::Arrival;
use crate::observe::{may_trace, record_status, request_span};
use crate::util::{BoxFuture, opaque_debug};
use crate::{Application, Error, HttpError, RequestContext};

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
    if app.load().requests.is_some() || app.settings().records_metrics {
        return handle_counted(app, request, arrival);
    }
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
    answer_in_span(
        app,
        RequestContext::arrived(app.clone(), head, body, arrival),
    )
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
    let (head, body) = request.into_parts();
    let cx = RequestContext::arrived(app.clone(), head, body, arrival);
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

#[inline]
fn answer_in_span(app: &Application, mut cx: RequestContext) -> ResponseFuture {
    let span = request_span(&cx.routing);
    if span.is_disabled() {
        return ResponseFuture(Box::pin(answer(app.clone(), cx, Start::Arrival)));
    }
    #[cfg(feature = "opentelemetry-033")]
    crate::observe::continue_trace(&span, cx.headers());
    cx.span = Some(Box::new(span.clone()));
    let answer: BoxFuture<'_, _> = Box::pin(answer(app.clone(), cx, Start::Arrival));
    ResponseFuture(Box::pin(async move {
        let response = answer.instrument(span.clone()).await;
        record_status(&span, response.status());
        response
    }))
}
