//! From a finished response to its head and body.

use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING, VARY};
use http::{Extensions, HeaderMap, HeaderValue, Method, StatusCode};

use super::length::content_length;
use super::negotiate::annotations;
use super::streamed::Streamed;
use crate::body::{Body, CommitBuffer, Committed};
use crate::error::Panic;
use crate::headers::add_varying;
use crate::link::scope::with_links;
use crate::media::{content_type, header_value};
use crate::observe::{MatchedRoute, log_fault};
use crate::workers::{Scope, WriteWith, WriterContext, WriterInterceptorContext};
use crate::{Entity, Error, RequestContext, Response};

type Sent = http::Response<Body>;

/// A plain 200 whose entity the method's glue has already written.
#[inline]
pub(super) fn direct(cx: &mut RequestContext, bytes: Bytes) -> Sent {
    let content_type = cx.direct().map(|direct| direct.content_type.clone());
    // The request is done with, and its maps have room already.
    let headers = &mut cx.routing.head.headers;
    headers.clear();
    if let Some(content_type) = content_type {
        headers.insert(CONTENT_TYPE, content_type);
    }
    // hyper writes the length of a body that it is given, and does it more cheaply.
    if !cx.routing.arrival.is_direct() || cx.is_head || bytes.is_empty() {
        headers.insert(CONTENT_LENGTH, content_length(bytes.len()));
    }
    if cx.had_alternatives {
        headers.insert(VARY, const { HeaderValue::from_static("Accept") });
    }
    match *cx.varying.get_mut() {
        0 => {}
        varying => add_varying(headers, varying),
    }

    let mut sent = Sent::new(match cx.is_head {
        true => Body::absent(),
        false => bytes.into(),
    });
    mem::swap(sent.headers_mut(), headers);
    if cx.routing.arrival.has_layers {
        *sent.extensions_mut() = MatchedRoute::as_extensions(&mut cx.routing);
    }
    sent
}

/// After a second error nothing of the user's is run again.
#[cold]
pub(super) fn last_resort(cx: &mut RequestContext, error: &Error) -> Sent {
    log_fault(&cx.routing, error);
    let mut headers = HeaderMap::new();
    headers.insert(
        CONTENT_TYPE,
        HeaderValue::from_static("application/problem+json"),
    );
    let problem = Bytes::from_static(br#"{"status":500,"title":"Internal Server Error"}"#);
    Envelope::new(cx, StatusCode::INTERNAL_SERVER_ERROR, Extensions::new()).whole(headers, problem)
}

/// Gives the context back with an error that came before anything was sent.
pub(super) async fn write(
    mut cx: Box<RequestContext>,
    response: Response,
) -> Result<Sent, (Box<RequestContext>, Error)> {
    let (status, head, entity) = response.into_parts();
    let (envelope, mut headers) = (Envelope::new(&cx, status, head.extensions), head.headers);
    let Some(entity) = entity.filter(|_| allows_content(status)) else {
        return Ok(without_content(&cx, envelope, headers));
    };
    let at_once = catch_unwind(AssertUnwindSafe(|| {
        write_at_once(&cx, entity, &mut headers)
    }));
    let entity = match at_once.unwrap_or_else(|payload| Err(Panic::from_payload(&*payload).into()))
    {
        Ok(AtOnce::Bytes(bytes)) => return Ok(envelope.whole(headers, bytes)),
        Ok(AtOnce::Body(body)) => return Ok(envelope.around(headers, body)),
        Ok(AtOnce::No(entity)) => entity,
        Err(error) => return Err((cx, error)),
    };

    let (app, chains) = (cx.routing.app.clone(), Arc::clone(cx.routing.chains()));
    let buffer = CommitBuffer::new(app.0.workers.commit_buffer);
    let (output, annotations) = (buffer.output(), annotations(&cx));
    let span = cx
        .span
        .as_deref()
        .cloned()
        .unwrap_or_else(tracing::Span::none);
    let writers = async move {
        let writer = WriterContext::new(
            &app.0.workers,
            Scope::Request(&mut cx),
            annotations,
            headers,
            output,
        );
        let (result, headers) =
            WriterInterceptorContext::run(writer, &chains.writer_interceptors, entity).await;
        (result, (cx, headers))
    };
    match buffer
        .drive(Box::pin(tracing::Instrument::instrument(
            writers,
            span.clone(),
        )))
        .await
    {
        Committed::No {
            result: Ok(bytes),
            state: (_, headers),
        } => Ok(envelope.whole(headers, bytes)),
        Committed::No {
            result: Err(error),
            state: (cx, _),
        } => Err((cx, error)),
        Committed::Yes { headers, body } => {
            let body = Streamed::new(body, &headers, span);
            Ok(envelope.around(headers, Body::new(body)))
        }
    }
}

enum AtOnce {
    Bytes(Bytes),
    /// Another library's body, which keeps its trailers.
    Body(Body),
    No(Entity),
}

/// With no interceptor and a built-in writer, there is no need for a committing output.
fn write_at_once(
    cx: &RequestContext,
    entity: Entity,
    headers: &mut HeaderMap,
) -> Result<AtOnce, Error> {
    let media_type = content_type(headers).ok().flatten();
    let Some(media_type) =
        media_type.filter(|_| cx.routing.chains().writer_interceptors.is_empty())
    else {
        return Ok(AtOnce::No(entity));
    };
    let writer =
        cx.routing
            .app
            .0
            .workers
            .find_writer(entity.entity_type(), &annotations(cx), &media_type);
    let Some(WriteWith::Function(encode)) = writer.map(|writer| &writer.write_with) else {
        return Ok(entity
            .downcast::<Body>()
            .map_or_else(AtOnce::No, |mut body| {
                if let Some(length) = body.size().exact() {
                    headers.insert(CONTENT_LENGTH, length.into());
                }
                AtOnce::Body(body)
            }));
    };
    let encoded = with_links(Some(cx), || encode(entity, &media_type))?;
    if let Some(media_type) = encoded.relabel {
        headers.insert(CONTENT_TYPE, header_value(&media_type));
    }
    Ok(AtOnce::Bytes(encoded.bytes))
}

fn allows_content(status: StatusCode) -> bool {
    !status.is_informational() && !matches!(status.as_u16(), 204 | 205 | 304)
}

fn without_content(cx: &RequestContext, envelope: Envelope, mut headers: HeaderMap) -> Sent {
    let status = envelope.status;
    let route = cx
        .routing
        .endpoint_route()
        .filter(|_| cx.is_head && status.is_success());
    let is_explicit_head =
        route.is_some_and(|route| route.method().http_method() == Some(&Method::HEAD));
    if !allows_content(status) {
        headers.remove(CONTENT_TYPE);
        headers.remove(CONTENT_LENGTH);
        headers.remove(TRANSFER_ENCODING);
    }
    #[cfg(feature = "gzip")]
    if status == StatusCode::NOT_MODIFIED {
        crate::formats::Gzip::describe_not_modified(cx.routing.chains(), &mut headers);
    }
    let has_no_length = !allows_content(status) && status != StatusCode::RESET_CONTENT;
    // A HEAD describes what GET would send, so a length that it gives or leaves out stands.
    if has_no_length || is_explicit_head || (cx.is_head && headers.contains_key(CONTENT_LENGTH)) {
        return envelope.around(headers, Body::absent());
    }
    envelope.whole(headers, Bytes::new())
}

/// The part of a response that no writer changes.
struct Envelope {
    status: StatusCode,
    extensions: Extensions,
    is_head: bool,
}

impl Envelope {
    #[inline]
    fn new(cx: &RequestContext, status: StatusCode, mut extensions: Extensions) -> Self {
        if cx.routing.arrival.has_layers
            && let Some(route) = MatchedRoute::of(&cx.routing)
        {
            extensions.insert(route);
        }
        Self {
            status,
            extensions,
            is_head: cx.is_head,
        }
    }

    fn whole(self, mut headers: HeaderMap, bytes: Bytes) -> Sent {
        headers.remove(TRANSFER_ENCODING);
        headers.insert(CONTENT_LENGTH, content_length(bytes.len()));
        self.around(headers, bytes.into())
    }

    #[inline]
    fn around(self, headers: HeaderMap, body: Body) -> Sent {
        let mut sent = Sent::new(if self.is_head { Body::absent() } else { body });
        *sent.status_mut() = self.status;
        *sent.headers_mut() = headers;
        *sent.extensions_mut() = self.extensions;
        sent
    }
}
