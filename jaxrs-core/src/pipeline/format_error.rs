//! From a problem to the body of the application's error format.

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

/// The format of this request's errors.
#[inline]
pub(super) fn format_of<'a>(app: &'a Application, cx: &RequestContext) -> Option<&'a Format> {
    let providers = app.providers();
    if providers.error_formats.is_empty() {
        return None;
    }
    providers.error_format_for(&error_bindings(cx))
}

/// Replaces the status and the entity of an error that is a problem.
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

/// A client that accepts none of the format's types gets its default, since a 406 would hide the
/// error.
fn media_type(format: &Format, cx: &RequestContext) -> MediaType {
    let best_for = |accept: Accept<'_>| accept.best_of(format.offers.iter());
    best_for(cx.accept().unwrap_or_default())
        .or_else(|| best_for(Accept::default()))
        .unwrap_or(MediaType::APPLICATION_JSON)
}

/// A 500 in the request's format, and its body, which no filter or interceptor has seen.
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
