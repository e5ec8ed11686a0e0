//! Serialises a response's entity in one call, where that is possible.

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING};
use http::{HeaderMap, Method, StatusCode};
use jaxrs_syntax::MediaType;

use super::negotiate::set_content_type;
use super::send::framed;
use crate::body::Body;
use crate::context::with_links;
use crate::provider::Chains;
use crate::workers::{CannotHold, WriteWith};
use crate::{Entity, Error, RequestContext, Response};

/// Returns the body if it can be made without the committing output: there is no content, or there
/// are no writer interceptors and the writer is a plain function.
///
/// Otherwise it leaves the entity in the response and returns `None`.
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
        None => content_type_of(response.headers()),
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
                        set_content_type(response, encoded.relabel.or(negotiated));
                        return Ok(Some(body));
                    }
                    Err(error) => entity = error.downcast::<CannotHold>()?.entity,
                }
            }
            WriteWith::Provider(_)
                if writer.model.is_built_in && entity.entity_type().is::<Body>() =>
            {
                set_content_type(response, negotiated);
                return pass_on(entity, response.headers_mut()).map(Some);
            }
            WriteWith::Provider(_) => {}
        }
    }
    set_content_type(response, negotiated);
    *response.entity_mut() = Some(entity);
    Ok(None)
}

/// The response's Content-Type. A response has few headers, so scanning them costs less than
/// hashing one name.
#[inline]
fn content_type_of(headers: &HeaderMap) -> Option<MediaType> {
    let (_, label) = headers.iter().find(|(name, _)| *name == CONTENT_TYPE)?;
    MediaType::from_label(label.as_bytes()).ok()
}

/// Sends another library's body unchanged, so that it keeps its trailers.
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
    // A response to HEAD describes what GET would send. So keep a Content-Length that it has, and
    // add none if a `#[head]` method left it out.
    if has_no_length || is_explicit_head || (cx.is_head && headers.contains_key(CONTENT_LENGTH)) {
        return Body::absent();
    }
    framed(cx, headers, Bytes::new())
}
