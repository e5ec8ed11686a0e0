//! Applies the application's `ErrorFormat`, which replaces a `Problem` with a body of its own.

use std::mem;

use bytes::Bytes;
use http::StatusCode;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use jaxrs_syntax::MediaType;

use crate::body::CommitBuffer;
use crate::media::{Accept, header_value};
use crate::model::Annotations;
use crate::provider::Format;
use crate::routing::error_bindings;
use crate::workers::{Scope, WriterContext};
use crate::{Application, Entity, Error, Problem, RequestContext, Response};

/// The error format that applies to this request, if any.
#[inline]
pub(super) fn format_of<'a>(app: &'a Application, cx: &RequestContext) -> Option<&'a Format> {
    let providers = app.providers();
    if providers.error_formats.is_empty() {
        return None;
    }
    providers.error_format_for(&error_bindings(cx))
}

/// If `response` is an error whose entity is a `Problem`, replaces its status and entity with those
/// that the error format gives.
#[inline]
pub(super) fn apply(app: &Application, cx: &mut RequestContext, response: &mut Response) {
    if !app.providers().error_formats.is_empty() && response.status().as_u16() >= 400 {
        replace_problem(app, cx, response);
    }
}

#[inline(never)]
fn replace_problem(app: &Application, cx: &mut RequestContext, response: &mut Response) {
    let problem = response.entity_ref().and_then(Entity::downcast_ref);
    let Some((problem, format)) = problem.and_then(|one| Some((one, format_of(app, cx)?))) else {
        return;
    };
    *response.entity_mut() = Some(format.provider.entity(problem, cx));
    response.set_status(format.provider.status(response.status()));
    let headers = response.headers_mut();
    headers.remove(CONTENT_LENGTH);
    headers.insert(CONTENT_TYPE, header_value(&media_type(format, cx)));
    cx.negotiation.choice = None;
    cx.negotiation.varies_by_accept |= format.offers.len() > 1;
}

/// Negotiates the media type of the error's body. A client that accepts none of the format's types
/// gets the format's default, because a 406 would hide the real error.
fn media_type(format: &Format, cx: &RequestContext) -> MediaType {
    let best_for = |accept: Accept<'_>| accept.best_of(format.offers.iter());
    best_for(cx.accept().unwrap_or_default())
        .or_else(|| best_for(Accept::default()))
        .unwrap_or(MediaType::APPLICATION_JSON)
}

/// Builds a 500 in the request's error format and serialises it, without running any filter or
/// interceptor. Returns `None` if the request has no error format.
pub(super) async fn server_error(
    app: &Application,
    cx: &mut RequestContext,
) -> Result<Option<(Response, Bytes)>, Error> {
    if format_of(app, cx).is_none() {
        return Ok(None);
    }
    let mut response = Response::from(Problem::new(StatusCode::INTERNAL_SERVER_ERROR));
    replace_problem(app, cx, &mut response);
    let entity = response
        .entity_mut()
        .take()
        .ok_or("the error has no body")?;
    let (buffer, headers) = (CommitBuffer::unbounded(), mem::take(response.headers_mut()));
    let (scope, output) = (Scope::Request(cx), buffer.output());
    let mut writer = WriterContext::new(app.registry(), scope, Annotations::new(), headers, output);
    writer.write(entity).await?;
    *response.headers_mut() = writer.headers().clone();
    drop(writer);
    Ok(Some((response, buffer.into_bytes())))
}
