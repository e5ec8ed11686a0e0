//! One step of matching: through a root or a sub-resource, to one of its locators or methods.

use std::slice;
use std::sync::Arc;

use http::Method;
use jaxrs_syntax::Captures;

use super::access::{check_access, permits};
use super::endpoints::Endpoints;
use super::table::Found;
use super::{Choice, Refusal, Route, Table};
use crate::context::Hop;
use crate::model::TypeModel;
use crate::resource::Instance;
use crate::util::excerpt;
use crate::{HttpError, RequestContext};

/// What matching is for.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// The method for the request's verb and media types.
    Serve,
    /// The resource of this type, whatever the verb and headers.
    Identify(&'a TypeModel),
}

/// Adds a hop through the located resource, or else through a root, and returns its route.
#[inline]
pub(crate) fn step(
    cx: &mut RequestContext,
    located: Option<(&Table, Instance)>,
    goal: Goal<'_>,
) -> Result<Arc<Route>, Refusal> {
    let has_body = !cx.input.is_known_empty();
    let (path, start) = (cx.routing.bare_path(), cx.routing.matched_length());
    let mut captures = Captures::new();
    let (table, middle, instance) = match located {
        Some((table, instance)) => (table, start, Some(instance)),
        None => match cx.routing.app.0.roots.0.find(path, 0, &mut captures) {
            Some((root, end)) => (&root.target, end, None),
            None => return Err(not_found(cx, &[])),
        },
    };
    let Some((found, end)) = table.find(path, middle, &mut captures) else {
        return Err(not_found(cx, &table.routes));
    };
    let (route, outcome) = match (found, goal) {
        (Found::Locator(route), _) => (route, admit(cx, route).map(|()| None)),
        (Found::Methods(endpoints), Goal::Identify(wanted)) => identify(cx, endpoints, wanted),
        (Found::Methods(endpoints), Goal::Serve) => select(cx, endpoints, has_body),
    };
    let route = Arc::clone(route);
    // A refused request keeps its hop, so that filters and logs can tell which path it matched.
    cx.routing.hops.push(Hop {
        route: Arc::clone(&route),
        instance,
        captures,
        start,
        middle,
        end,
    });
    if let Some((choice, had_alternatives)) = outcome? {
        (cx.choice, cx.had_alternatives, cx.routing.has_endpoint) =
            (choice, had_alternatives, true);
    }
    Ok(route)
}

type Outcome = Result<Option<(Choice, bool)>, Refusal>;

#[inline]
fn admit(cx: &RequestContext, route: &Arc<Route>) -> Result<(), Refusal> {
    check_access(cx, slice::from_ref(route)).map_err(Refusal::Denied)
}

#[inline]
fn select<'a>(
    cx: &RequestContext,
    endpoints: &'a Endpoints,
    has_body: bool,
) -> (&'a Arc<Route>, Outcome) {
    let first = &endpoints.routes[0];
    let Some(verb) = endpoints.verb(cx.method()) else {
        let refusal = match *cx.method() {
            Method::OPTIONS => Refusal::Options(Box::new(
                check_access(cx, &endpoints.routes).map(|()| endpoints.allow.clone()),
            )),
            _ => refuse(cx, &endpoints.routes, endpoints.not_allowed(cx.method())),
        };
        return (first, Err(refusal));
    };
    match verb.select(cx, has_body) {
        Ok((route, choice)) => (
            route,
            admit(cx, route).map(|()| Some((choice, verb.has_alternatives))),
        ),
        Err(error) => (first, Err(refuse(cx, verb.routes(), error))),
    }
}

fn identify<'a>(
    cx: &RequestContext,
    endpoints: &'a Endpoints,
    wanted: &TypeModel,
) -> (&'a Arc<Route>, Outcome) {
    let mut routes: Vec<&Arc<Route>> = endpoints.routes.iter().collect();
    routes.retain(|route| route.resource.resource_type == *wanted);
    // Reading a resource is what a reference to it stands for, so its GET decides if it has one.
    routes.sort_by_key(|route| {
        (
            route.method().http_method() != Some(&Method::GET),
            !permits(cx, route),
        )
    });
    if let Some(route) = routes.first() {
        return (route, admit(cx, route).map(|()| None));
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

/// A caller who could use none of `nearby` does not learn what else was wrong.
#[cold]
fn refuse(cx: &RequestContext, nearby: &[Arc<Route>], error: HttpError) -> Refusal {
    check_access(cx, nearby).map_or_else(Refusal::Denied, |()| Refusal::NoMatch(error))
}

#[cold]
fn not_found(cx: &RequestContext, nearby: &[Arc<Route>]) -> Refusal {
    let path = excerpt(cx.routing.full_path().strip_prefix('/').unwrap_or_default());
    refuse(
        cx,
        nearby,
        HttpError::not_found(format!("no resource matches the path /{path}")),
    )
}
