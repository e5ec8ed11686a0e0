//! From an error to a response.

use std::error::Error as StdError;
use std::sync::Arc;

use http::StatusCode;

use super::format_error::format_of;
use crate::context::{MatchError, MatchErrorKind};
use crate::error::{Panic, TimedOut, catch_panic, is_wrapped_refusal};
use crate::observe::{log_fault, log_unmapped};
use crate::routing::error_bindings;
use crate::scoped::ValueFailed;
use crate::{Error, HttpError, Problem, RequestContext, Response};

type Link<'a> = &'a (dyn StdError + 'static);

pub(super) async fn map(cx: &mut RequestContext, error: Error) -> Response {
    cx.application().load().log.report(&error);
    let error = Arc::new(error);
    cx.routing.mapped_error = Some(Arc::clone(&error));
    cx.negotiation.choice = None;
    match catch_panic(find_response(cx, &error)).await {
        Ok(Some(response)) => return response,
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

/// Each error in the chain gets its chance in turn: a mapper, then what the error says itself.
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
    // The borrows in a chain are not `Send`, so nothing is awaited until the walk is over.
    let (found, reference) = {
        let mut reference: Option<&MatchError> = None;
        let links = error.chain().filter(|link| !is_wrapper(*link));
        let found = links.enumerate().find_map(|(depth, link)| {
            let http = link.downcast_ref::<HttpError>();
            if let Some(http) = http.filter(|http| http.has_own_entity() || reference.is_some()) {
                return Some(Found::Response(own_response(cx, http)));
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

/// Whether `link` is only there to carry the error behind it.
fn is_wrapper(link: Link<'_>) -> bool {
    is_wrapped_refusal(link) || link.is::<ValueFailed>() || link.is::<TimedOut>()
}

enum Found<'a> {
    Response(Response),
    Mapper(crate::util::BoxFuture<'a, Result<Response, Error>>),
}

fn default_response(cx: &RequestContext, whole: &Error, error: &HttpError) -> Response {
    if error.status().is_server_error() && error.limit().is_none() {
        log_fault(&cx.routing, whole);
    }
    own_response(cx, error)
}

/// Another library's rejection goes out as it is, unless there is an error format to shape it.
fn own_response(cx: &RequestContext, error: &HttpError) -> Response {
    match error.rejection() {
        Some(problem) if format_of(cx.application(), cx).is_some() => {
            error.to_response().entity(problem.clone())
        }
        _ => error.to_response(),
    }
}

/// A derived status counts for the declared error of the method, or of a value's `create` or
/// `finish`, and for any other once it is registered.
fn derived(cx: &RequestContext, whole: &Error, link: Link<'_>, depth: usize) -> Option<Response> {
    let declared = cx
        .routing
        .routes()
        .next_back()
        .filter(|_| depth == 0)
        .and_then(|route| route.method().returns.derived);
    let of_value = whole
        .downcast_ref()
        .and_then(|failed: &ValueFailed| failed.derived);
    let registered = cx.settings().derived.iter().copied();
    let problem = declared
        .into_iter()
        .chain(of_value)
        .chain(registered)
        .find_map(|derived| (derived.problem)(link))?;
    if problem.status().is_server_error() {
        log_fault(&cx.routing, whole);
    }
    Some(problem.into())
}

/// A 404 behind a reference in the body must not read as a 404 for the request itself.
fn as_bad_reference(reference: &MatchError, cause: Response) -> Response {
    let is_denial = reference.kind() == MatchErrorKind::Denied;
    if cause.status().is_server_error() || (is_denial && cause.status() == StatusCode::UNAUTHORIZED)
    {
        return cause;
    }
    reference.problem().into()
}
