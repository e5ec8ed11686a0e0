//! From a response's entity to its body.

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING};
use http::{HeaderMap, Method, StatusCode};
use jaxrs_syntax::MediaType;

use super::negotiate::label;
use super::send::framed;
use crate::body::Body;
use crate::context::with_links;
use crate::provider::Chains;
use crate::workers::{CannotHold, WriteWith};
use crate::{Entity, Error, RequestContext, Response};

/// Writes an entity that no interceptor sees and whose writer is a plain function, which needs no
/// committing output. Any other is left in the response, for the writers to stream.
#[inline]
pub(super) fn in_memory(
    chains: &Chains,
    cx: &RequestContext,
    response: &mut Response,
    negotiated: Option<MediaType>,
) -> Result<Option<Body>, Error> {
    let has_content = allows_content(response.status());
    let Some(mut entity) = response.entity_mut().take().filter(|_| has_content) else {
        return Ok(Some(without_content(cx, response)));
    };
    let labelled = match negotiated {
        None => label_of(response.headers()),
        Some(_) => None,
    };
    if let Some(media_type) = negotiated.as_ref().or(labelled.as_ref())
        && chains.writer_interceptors.is_empty()
        && let Some(writer) =
            cx.registry()
                .find_writer(entity.entity_type(), cx.annotations(), media_type)
    {
        match writer.write_with {
            WriteWith::Function(encode) => {
                let request = entity.as_any().map(|_| cx);
                match with_links(request, || encode(entity, media_type)) {
                    Ok(encoded) => {
                        let body = framed(cx, response.headers_mut(), encoded.bytes);
                        label(response, encoded.relabel.or(negotiated));
                        return Ok(Some(body));
                    }
                    Err(error) => entity = error.downcast::<CannotHold>()?.entity,
                }
            }
            WriteWith::Provider(_)
                if writer.model.is_built_in && entity.entity_type().is::<Body>() =>
            {
                label(response, negotiated);
                return pass_on(entity, response.headers_mut()).map(Some);
            }
            WriteWith::Provider(_) => {}
        }
    }
    label(response, negotiated);
    *response.entity_mut() = Some(entity);
    Ok(None)
}

/// A response has few headers, and looking at each costs less than hashing one name.
#[inline]
fn label_of(headers: &HeaderMap) -> Option<MediaType> {
    let (_, label) = headers.iter().find(|(name, _)| *name == CONTENT_TYPE)?;
    MediaType::from_label(label.as_bytes()).ok()
}

/// Another library's body is sent as it is, and so keeps its trailers.
fn pass_on(entity: Entity, headers: &mut HeaderMap) -> Result<Body, Error> {
    let mut body: Body = entity.expect()?;
    if let Some(length) = body.size().exact() {
        headers.insert(CONTENT_LENGTH, length.into());
    }
    Ok(body)
}

#[inline]
fn allows_content(status: StatusCode) -> bool {
    !status.is_informational() && !matches!(status.as_u16(), 204 | 205 | 304)
}

fn without_content(cx: &RequestContext, response: &mut Response) -> Body {
    let (status, headers) = (response.status(), response.headers_mut());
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
        crate::formats::Gzip::describe_not_modified(cx.routing.chains(), headers);
    }
    let has_no_length = !allows_content(status) && status != StatusCode::RESET_CONTENT;
    // A HEAD describes what GET would send, so a length that it gives or leaves out stands.
    if has_no_length || is_explicit_head || (cx.is_head && headers.contains_key(CONTENT_LENGTH)) {
        return Body::absent();
    }
    framed(cx, headers, Bytes::new())
}
