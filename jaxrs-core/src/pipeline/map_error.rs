//! Maps an error to a response.

use std::error::Error as StdError;
use std::sync::Arc;

use http::StatusCode;
use http::header::WWW_AUTHENTICATE;

use super::format_error::format_of;
use crate::context::{MatchError, MatchErrorKind};
use crate::error::{Panic, TimedOut, catch_panic, is_wrapped_refusal};
use crate::observe::{log_fault, log_unmapped};
use crate::routing::error_bindings;
use crate::scoped::ValueFailed;
use crate::{Entity, Error, HttpError, Problem, RequestContext, Response};

type Link<'a> = &'a (dyn StdError + 'static);

pub(super) async fn map(cx: &mut RequestContext, error: Error) -> Response {
    cx.application().load().log.report(&error);
    let error = Arc::new(error);
    cx.routing.mapped_error = Some(Arc::clone(&error));
    cx.negotiation.choice = None;
    match catch_panic(find_response(cx, &error)).await {
        Ok(Some(response)) => return with_challenges(cx, response),
        Ok(None) => log_unmapped(&cx.routing, &error),
        Err(second) => {
            log_fault(&cx.routing, &error);
            log_fault(&cx.routing, &second);
            if let Some(life) = cx.life.get() {
                life.note_failure(&second);
            }
        }
    }
    Problem::new(StatusCode::INTERNAL_SERVER_ERROR).into()
}

/// Adds the authenticators' challenges to a 401 problem that has none, as RFC 9110 requires. A
/// response with another body is the user's own work, and is left as it is.
fn with_challenges(cx: &RequestContext, mut response: Response) -> Response {
    let is_problem = |entity: &Entity| entity.downcast_ref::<Problem>().is_some();
    if response.status() == StatusCode::UNAUTHORIZED
        && !response.headers().contains_key(WWW_AUTHENTICATE)
        && response.entity_ref().is_some_and(is_problem)
    {
        for challenge in cx.providers().challenges() {
            response.headers_mut().append(WWW_AUTHENTICATE, challenge);
        }
    }
    response
}

/// Walks the error's chain of sources, outermost first, until one yields a response. For each error
/// it tries the mappers, then the status that the error itself carries.
async fn find_response(cx: &RequestContext, error: &Error) -> Result<Option<Response>, Error> {
    if error.downcast_ref::<Panic>().is_some() {
        return Ok(None);
    }
    let bindings = error_bindings(cx);
    let mapper_for = |link| {
        cx.providers()
            .mappers_for(&bindings)
            .find_map(|mapper| mapper.provider.try_map(error, link, cx))
    };
    // References into the chain are not `Send`, so nothing is awaited until the walk is over.
    let (found, reference) = {
        let mut reference: Option<&MatchError> = None;
        let links = error.chain().filter(|link| !is_wrapper(*link));
        let found = links.enumerate().find_map(|(depth, link)| {
            let http = link.downcast_ref::<HttpError>();
            if let Some(http) = http.filter(|http| http.has_own_entity() || reference.is_some()) {
                return Some(Found::Response(response_of(cx, http)));
            }
            let found = mapper_for(Some(link)).map(Found::Mapper);
            let catch_all = || mapper_for(None).map(Found::Mapper);
            let found = found.or_else(|| match http {
                Some(http) => {
                    catch_all().or_else(|| Some(Found::Response(default_response(cx, error, http))))
                }
                None => derived(cx, error, link, depth).map(Found::Response),
            });
            if found.is_none() {
                reference = reference.or(link.downcast_ref());
            }
            found
        });
        (found, reference)
    };
    let response = match (found, reference) {
        (None, Some(reference)) if reference.source().is_none() => {
            return Ok(Some(reference.problem().into()));
        }
        (found, _) => match found.or_else(|| mapper_for(None).map(Found::Mapper)) {
            Some(Found::Response(response)) => response,
            Some(Found::Mapper(mapping)) => mapping.await?,
            None => return Ok(None),
        },
    };
    Ok(Some(match reference {
        Some(reference) => as_bad_reference(reference, response),
        None => response,
    }))
}

/// Whether `link` only wraps the real error, and so should be skipped.
fn is_wrapper(link: Link<'_>) -> bool {
    is_wrapped_refusal(link) || link.is::<ValueFailed>() || link.is::<TimedOut>()
}

enum Found<'a> {
    Response(Response),
    Mapper(crate::util::BoxFuture<'a, Result<Response, Error>>),
}

fn default_response(cx: &RequestContext, outermost: &Error, error: &HttpError) -> Response {
    if error.status().is_server_error() && error.limit().is_none() {
        log_fault(&cx.routing, outermost);
    }
    response_of(cx, error)
}

/// The response that `error` itself describes. A rejection from another library is sent unchanged,
/// unless the application has an error format, which is then given the rejection as a problem.
fn response_of(cx: &RequestContext, error: &HttpError) -> Response {
    match error.rejection() {
        Some(problem) if format_of(cx.application(), cx).is_some() => {
            error.to_response().entity(problem.clone())
        }
        _ => error.to_response(),
    }
}

/// The response that `#[derive(ErrorResponse)]` gives `link`, if any.
///
/// The derive is known for the declared error type of the method, or of a request-scoped value's
/// `create` or `finish`. Any other error type must have been registered with the builder.
fn derived(
    cx: &RequestContext,
    outermost: &Error,
    link: Link<'_>,
    depth: usize,
) -> Option<Response> {
    let declared = cx
        .routing
        .routes()
        .next_back()
        .filter(|_| depth == 0)
        .and_then(|route| route.method().returns.derived);
    let of_value = outermost
        .downcast_ref()
        .and_then(|failed: &ValueFailed| failed.derived);
    let registered = cx.settings().derived.iter().copied();
    let problem = declared
        .into_iter()
        .chain(of_value)
        .chain(registered)
        .find_map(|derived| (derived.problem)(link))?;
    if problem.status().is_server_error() {
        log_fault(&cx.routing, outermost);
    }
    Some(problem.into())
}

/// The response for a URI in the request's body that could not be resolved. The lookup's own status
/// is replaced, because a 404 would suggest that the request's URI was not found. A server error is
/// kept, and so is the 401 for a caller who was denied access.
fn as_bad_reference(reference: &MatchError, cause: Response) -> Response {
    let is_denial = reference.kind() == MatchErrorKind::Denied;
    if cause.status().is_server_error() || (is_denial && cause.status() == StatusCode::UNAUTHORIZED)
    {
        return cause;
    }
    reference.problem().into()
}
