//! One step of matching: through a root or a sub-resource, to one of its locators or methods.

use std::slice;
use std::sync::Arc;

use http::Method;
use jaxrs_syntax::Captures;

use super::access::{check_access, permits};
use super::endpoints::Endpoints;
use super::table::Found;
use super::{Refusal, Route, Table};
use crate::context::Hop;
use crate::model::TypeModel;
use crate::resource::Instance;
use crate::util::push_excerpt;
use crate::{Application, HttpError, RequestContext};

/// What matching is for.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// Find the method that serves the request's HTTP method and media types.
    Serve,
    /// Find a resource of this type, ignoring the HTTP method and the headers.
    Identify(&'a TypeModel),
}

/// Matches the next part of the path in the `located` sub-resource, or else in the roots. Records
/// the match as a `Hop` in the request, checks access, and returns the matched route.
#[inline]
pub(crate) fn step<'a>(
    app: &'a Application,
    cx: &mut RequestContext,
    located: Option<(&'a Table, Instance)>,
    goal: Goal<'_>,
) -> Result<&'a Route, Refusal> {
    let (path, start) = (cx.routing.bare_path(), cx.routing.matched_length());
    let mut captures = Captures::new();
    let (table, middle, instance) = match located {
        Some((table, instance)) => (table, start, Some(instance)),
        None => match app.router().roots().0.find(path, 0, &mut captures) {
            Some((root, end)) => (&root.target, end, None),
            None => return Err(not_found(cx, &[])),
        },
    };
    let Some((found, end)) = table.find(path, middle, &mut captures) else {
        return Err(not_found(cx, &table.routes));
    };
    let (route, outcome) = match (found, goal) {
        (Found::Locator(route), _) => (route, admit(cx, route)),
        (Found::Methods(endpoints), Goal::Identify(wanted)) => identify(cx, endpoints, wanted),
        (Found::Methods(endpoints), Goal::Serve) => select(cx, endpoints),
    };
    // Record the hop even if the request is refused, so that filters and logs can see what matched.
    cx.routing.push(Hop {
        route: route.id,
        instance,
        captures,
        start,
        middle,
        end,
    });
    outcome.map(|()| &**route)
}

type Outcome = Result<(), Refusal>;

#[inline]
fn admit(cx: &RequestContext, route: &Arc<Route>) -> Outcome {
    check_access(cx, slice::from_ref(route)).map_err(Refusal::Denied)
}

#[inline]
fn select<'a>(cx: &mut RequestContext, endpoints: &'a Endpoints) -> (&'a Arc<Route>, Outcome) {
    let first = &endpoints.routes[0];
    let Some(verb) = endpoints.verb(cx.method()) else {
        let refusal = match *cx.method() {
            Method::OPTIONS => Refusal::Options(Box::new(
                check_access(cx, &endpoints.routes).map(|()| endpoints.options()),
            )),
            _ => refuse(cx, &endpoints.routes, endpoints.not_allowed(cx.method())),
        };
        return (first, Err(refusal));
    };
    let (route, choice) = match verb.select(cx) {
        Ok(selected) => selected,
        Err(error) => return (first, Err(refuse(cx, verb.routes(), error))),
    };
    let admitted = admit(cx, route).map(|()| {
        cx.routing.set_endpoint(route.id);
        cx.negotiation.settle(choice, verb.has_alternatives);
    });
    (route, admitted)
}

fn identify<'a>(
    cx: &RequestContext,
    endpoints: &'a Endpoints,
    wanted: &TypeModel,
) -> (&'a Arc<Route>, Outcome) {
    let mut routes: Vec<&Arc<Route>> = endpoints.routes.iter().collect();
    routes.retain(|route| route.resource.resource_type == *wanted);
    // Following a reference amounts to reading the resource, so the access rule of its GET decides.
    // Without a GET, any method that the caller may use will do.
    routes.sort_by_key(|route| {
        (
            route.method().http_method() != Some(&Method::GET),
            !permits(cx, route),
        )
    });
    if let Some(route) = routes.first() {
        return (route, admit(cx, route));
    }
    let first = &endpoints.routes[0];
    let cause = format!(
        "it names a {}, not a {wanted}",
        first.resource.resource_type
    );
    let denied = check_access(cx, &endpoints.routes).err();
    (
        first,
        Err(denied.map_or(Refusal::WrongType(cause), Refusal::Denied)),
    )
}

/// Refuses with `error`, unless the caller may use none of the `nearby` routes. Such a caller gets
/// 401 or 403, and does not learn what else was wrong with the request.
#[cold]
fn refuse(cx: &RequestContext, nearby: &[Arc<Route>], error: HttpError) -> Refusal {
    check_access(cx, nearby).map_or_else(Refusal::Denied, |()| Refusal::NoMatch(error))
}

#[cold]
fn not_found(cx: &RequestContext, nearby: &[Arc<Route>]) -> Refusal {
    let mut detail = String::with_capacity(128);
    detail.push_str("no resource matches the path ");
    push_excerpt(&mut detail, cx.routing.arrival.prefix(cx.routing.head()));
    detail.push('/');
    let path = cx.routing.full_path().strip_prefix('/').unwrap_or_default();
    push_excerpt(&mut detail, path);
    refuse(cx, nearby, HttpError::not_found(detail))
}
