//! Where adapters hand a request over.

use std::pin::Pin;
use std::task::{Context, Poll};

use tracing::Instrument;

use super::{call_method, respond, write};
use crate::body::Body;
use crate::context::arrival::Arrival;
use crate::error::catch_panic;
use crate::glue::Reply;
use crate::observe::{record_status, request_span};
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
    let (head, body) = request.into_parts();
    let mut cx = RequestContext::arrived(app.clone(), head, body, arrival);
    cx.span = request_span(&cx.routing).map(Box::new);
    let span = cx.span.clone();
    let answer = Box::pin(async move {
        let outcome = match catch_panic(call_method(&mut cx)).await {
            Ok(Reply::Written(bytes)) => return write::direct(&mut cx, bytes),
            Ok(Reply::Response(response)) => Ok(response),
            Err(error) => Err(error),
        };
        Box::pin(respond(Box::new(cx), outcome)).await
    });
    ResponseFuture(match span {
        None => answer,
        Some(span) => Box::pin(async move {
            let response = answer.instrument((*span).clone()).await;
            record_status(&span, response.status());
            response
        }),
    })
}
