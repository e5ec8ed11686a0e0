//! From a written response to the `http::Response` that an adapter sends.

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

/// `bytes` as a body, with headers that say how long it is.
#[inline]
pub(super) fn framed(cx: &RequestContext, headers: &mut HeaderMap, bytes: Bytes) -> Body {
    // A response has few headers, and looking at each costs less than hashing one name.
    if (headers.keys()).any(|name| name == CONTENT_LENGTH || name == TRANSFER_ENCODING) {
        headers.remove(CONTENT_LENGTH);
        headers.remove(TRANSFER_ENCODING);
    }
    // hyper writes the length of a body that it is given, and does it more cheaply.
    if !cx.routing.arrival.is_direct() || cx.is_head || bytes.is_empty() {
        headers.insert(CONTENT_LENGTH, content_length(bytes.len()));
    }
    bytes.into()
}

/// Ends a request whose body needs nothing more of it. Its maps are emptied and used again.
#[inline]
pub(super) fn whole(cx: &mut RequestContext, response: &mut Response, body: Body) -> Sent {
    let envelope = Envelope::new(cx);
    let spent = cx.routing.head_mut();
    if envelope.route.is_some() && !spent.extensions.is_empty() && response.extensions().is_empty()
    {
        spent.extensions.clear();
        std::mem::swap(&mut spent.extensions, response.extensions_mut());
    }
    envelope.around(response, body, &mut spent.headers)
}

/// Like [`whole`], but the request's values are finished first, and their error replaces it all.
pub(super) async fn finished(
    cx: &mut RequestContext,
    mut response: Response,
    body: Body,
) -> Result<Sent, Error> {
    if let Some(life) = values::take_stock(cx)
        && let Err(error) = values::finish(&life, response.status()).await
    {
        return Err(values::map_afresh(cx, error));
    }
    let sent = whole(cx, &mut response, body);
    Ok(match cx.life.take() {
        Some(life) => sent.map(|body| ending::end_with(body, life)),
        None => sent,
    })
}

/// After a second error nothing of the user's is run again, but the error format and its writer.
#[cold]
pub(super) async fn last_resort(app: &Application, cx: &mut RequestContext, error: Error) -> Sent {
    log_fault(&cx.routing, &error);
    if let Some(life) = values::take_stock(cx) {
        values::give_up(cx, &life, &error).await;
    }
    let formatted = catch_panic(format_error::server_error(app, cx)).await;
    let formatted = formatted.inspect_err(|error| log_fault(&cx.routing, error));
    let (mut response, bytes) = formatted.ok().flatten().unwrap_or_else(fixed_server_error);
    let body = framed(cx, response.headers_mut(), bytes);
    whole(cx, &mut response, body)
}

fn fixed_server_error() -> (Response, Bytes) {
    let media_type = HeaderValue::from_static("application/problem+json");
    (
        Response::new(StatusCode::INTERNAL_SERVER_ERROR).header(CONTENT_TYPE, media_type),
        Bytes::from_static(br#"{"status":500,"title":"Internal Server Error"}"#),
    )
}

/// What a response needs from its request, which a committed writer keeps.
pub(super) struct Envelope {
    /// For outer tower layers, if there can be any.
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
