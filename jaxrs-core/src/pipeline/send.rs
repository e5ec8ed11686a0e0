//! Builds the `http::Response` that an adapter sends, from a response and its body.

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING};
use http::{HeaderMap, HeaderValue, StatusCode};

use super::format_error;
use super::length::content_length;
use super::{ending, values};
use crate::body::Body;
use crate::error::catch_panic;
use crate::observe::{MatchedRoute, log_fault};
use crate::{Application, Error, RequestContext, Response};

pub(super) type Sent = http::Response<Body>;

/// Turns `bytes` into a body, and replaces any Content-Length or Transfer-Encoding in `headers`.
#[inline]
pub(super) fn framed(cx: &RequestContext, headers: &mut HeaderMap, bytes: Bytes) -> Body {
    // A response has few headers, so scanning them costs less than hashing one name.
    if (headers.keys()).any(|name| name == CONTENT_LENGTH || name == TRANSFER_ENCODING) {
        headers.remove(CONTENT_LENGTH);
        headers.remove(TRANSFER_ENCODING);
    }
    // When the response goes straight to hyper, leave Content-Length to hyper, which is cheaper.
    if !cx.routing.arrival.is_direct() || cx.is_head || bytes.is_empty() {
        headers.insert(CONTENT_LENGTH, content_length(bytes.len()));
    }
    bytes.into()
}

/// Builds the `http::Response` for a body that no longer needs the request. The request's header
/// map and extensions are emptied and reused for the response.
#[inline]
pub(super) fn with_body(cx: &mut RequestContext, response: &mut Response, body: Body) -> Sent {
    let envelope = Envelope::new(cx);
    let spent = cx.routing.head_mut();
    if envelope.route.is_some() && !spent.extensions.is_empty() && response.extensions().is_empty()
    {
        spent.extensions.clear();
        std::mem::swap(&mut spent.extensions, response.extensions_mut());
    }
    envelope.around(response, body, &mut spent.headers)
}

/// Like [`with_body`], but finishes the request-scoped values first. If a `finish` fails, its error
/// is returned and the response is discarded.
pub(super) async fn after_finishing(
    cx: &mut RequestContext,
    mut response: Response,
    body: Body,
) -> Result<Sent, Error> {
    if let Some(life) = values::life_with_failures(cx)
        && let Err(error) = values::finish(&life, response.status()).await
    {
        return Err(values::as_first_error(cx, error));
    }
    let sent = with_body(cx, &mut response, body);
    Ok(match cx.life.take() {
        Some(life) => sent.map(|body| ending::end_with(body, life)),
        None => sent,
    })
}

/// Answers 500 after a second error. No more mappers, filters or interceptors run; the
/// request-scoped values are finished, and the error format and its writer make the body.
#[cold]
pub(super) async fn last_resort(app: &Application, cx: &mut RequestContext, error: Error) -> Sent {
    log_fault(&cx.routing, &error);
    if let Some(life) = values::life_with_failures(cx) {
        values::finish_as_failed(cx, &life, &error).await;
    }
    let formatted = catch_panic(format_error::server_error(app, cx)).await;
    let formatted = formatted.inspect_err(|error| log_fault(&cx.routing, error));
    let (mut response, bytes) = formatted.ok().flatten().unwrap_or_else(fixed_server_error);
    let body = framed(cx, response.headers_mut(), bytes);
    with_body(cx, &mut response, body)
}

fn fixed_server_error() -> (Response, Bytes) {
    let media_type = HeaderValue::from_static("application/problem+json");
    (
        Response::new(StatusCode::INTERNAL_SERVER_ERROR).header(CONTENT_TYPE, media_type),
        Bytes::from_static(br#"{"status":500,"title":"Internal Server Error"}"#),
    )
}

/// What sending a response needs to know about its request. It is copied out beforehand, because a
/// committed writer keeps the request.
pub(super) struct Envelope {
    /// For outer tower layers. `None` if there cannot be any.
    route: Option<MatchedRoute>,
    is_head: bool,
}

impl Envelope {
    #[inline]
    pub(super) fn new(cx: &RequestContext) -> Self {
        let route = cx
            .routing
            .arrival
            .has_layers
            .then(|| MatchedRoute::of(&cx.routing));
        Self {
            route: route.flatten(),
            is_head: cx.is_head,
        }
    }

    #[inline]
    pub(super) fn around(self, response: &mut Response, body: Body, spent: &mut HeaderMap) -> Sent {
        let body = if self.is_head { Body::absent() } else { body };
        let mut sent = response.take_head().around(body, spent);
        *sent.status_mut() = response.status();
        if let Some(route) = self.route {
            sent.extensions_mut().insert(route);
        }
        sent
    }
}
