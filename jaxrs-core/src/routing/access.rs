//! Enforces `#[roles_allowed]`, `#[permit_all]` and `#[deny_all]` during matching.

use std::sync::Arc;

use http::StatusCode;
use http::header::WWW_AUTHENTICATE;

use super::Route;
use crate::model::Access;
use crate::{HttpError, RequestContext};

/// Whether the caller may use `route`, given the locators that the request has passed so far.
#[inline]
pub(super) fn permits(cx: &RequestContext, route: &Route) -> bool {
    let above = cx.routing.routes().map(|route| route.access);
    match Access::in_effect(route.access, above, cx.settings().denies_by_default) {
        Access::PermitAll => true,
        Access::DenyAll => false,
        Access::Roles(roles) => cx
            .principal()
            .is_some_and(|caller| roles.iter().any(|role| caller.has_role(role))),
    }
}

/// Succeeds if the caller may use at least one of `routes`, or if there are none.
#[inline]
pub(super) fn check_access(cx: &RequestContext, routes: &[Arc<Route>]) -> Result<(), HttpError> {
    if routes.is_empty() || routes.iter().any(|route| permits(cx, route)) {
        return Ok(());
    }
    Err(denial(cx, routes))
}

#[cold]
fn denial(cx: &RequestContext, routes: &[Arc<Route>]) -> HttpError {
    let could_help = routes
        .iter()
        .any(|route| matches!(route.access, Some(Access::Roles(_))));
    if cx.principal().is_some() || !could_help {
        return forbidden();
    }
    unauthenticated(cx)
}

pub(crate) fn forbidden() -> HttpError {
    HttpError::forbidden("the caller is not allowed to do this")
}

/// A 401 with each authenticator's challenge.
pub(crate) fn unauthenticated(cx: &RequestContext) -> HttpError {
    let error = HttpError::new(
        StatusCode::UNAUTHORIZED,
        "valid credentials are needed for this",
    );
    let challenges = cx.providers().challenges();
    challenges.fold(error, |error, challenge| {
        error.with_header(WWW_AUTHENTICATE, challenge)
    })
}
