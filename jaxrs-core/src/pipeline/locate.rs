//! Follows the path from a root through its locators, building each resource on the way.

use http::StatusCode;

use super::Stop;
use super::deadline::within;
use super::values::prepare;
use crate::context::Deadline;
use crate::observe::record_route;
use crate::resource::Instance;
use crate::routing::{Call, Goal, Handler, Invoke, Origin, Refusal, Route, Table, step};
use crate::{Application, Error, HttpError, RequestContext};

/// Matches the next part of the path and applies the matched route's body limit and timeout.
/// `located` is the sub-resource to match in; `None` starts at the root resources.
#[inline]
pub(super) fn enter<'a>(
    app: &'a Application,
    cx: &mut RequestContext,
    located: Option<(&'a Table, Instance)>,
    goal: Goal<'_>,
) -> Result<&'a Route, Stop> {
    let route = step(app, cx, located, goal);
    if let Some(span) = &cx.span {
        record_route(span, &cx.routing);
    }
    let route = route.map_err(Stop::Refused)?;
    if let Some(limit) = route.body_limit {
        cx.body.set_limit(limit);
    }
    if let Some(allowed) = route.timeout {
        cx.deadline = Deadline::after(allowed);
    }
    Ok(route)
}

/// Follows the path to its end from a route that [`enter`] returned. Builds the root if it is
/// per-request, and calls each locator on the way.
#[inline]
pub(super) async fn follow<'a>(
    app: &'a Application,
    cx: &mut RequestContext,
    mut route: &'a Route,
    goal: Goal<'_>,
) -> Result<&'a Route, Stop> {
    loop {
        if let Origin::PerRequest { factory, needs } = &route.origin {
            if let Some(needs) = needs {
                prepare(cx, needs).await.map_err(Stop::Failed)?;
            }
            let root = factory.make(Some(cx)).map_err(Stop::Failed)?;
            cx.routing.set_instance(root);
        }
        let Handler::Locator(locator) = &route.handler else {
            return Ok(route);
        };
        check_depth(cx).map_err(|error| Stop::Refused(Refusal::NoMatch(error)))?;
        let resource = call(cx, route, &**locator).await.map_err(Stop::Failed)?;
        let table = app.router().table_of(app, &resource);
        let table = table.map_err(|error| Stop::Failed(error.into()))?;
        route = enter(app, cx, Some((table, resource.instance)), goal)?;
    }
}

fn check_depth(cx: &RequestContext) -> Result<(), HttpError> {
    let limit = cx.limits().nesting;
    if cx.routing.routes().len() > limit {
        let detail = format!("the path passes the limit of {limit} nested locators");
        return Err(HttpError::past_limit(
            StatusCode::BAD_REQUEST,
            "nesting",
            detail,
        ));
    }
    Ok(())
}

/// Creates the request-scoped values that a method or locator needs, and calls it.
#[inline]
pub(super) async fn call<T: 'static>(
    cx: &mut RequestContext,
    route: &Route,
    function: &dyn Invoke<T>,
) -> Result<T, Error> {
    if let Some(needs) = &route.needs {
        prepare(cx, needs).await?;
    }
    let instance = cx.routing.own_instance().cloned();
    match invoke(cx, route, function, &instance) {
        Call::Ready(result) => result,
        Call::Pending(future) => future.await,
    }
}

/// Calls a method or locator on `instance`, the resource that was built or located for this
/// request. If there is none, the route's singleton is used.
#[inline]
pub(super) fn invoke<'a, T: 'static>(
    cx: &'a mut RequestContext,
    route: &'a Route,
    function: &'a dyn Invoke<T>,
    instance: &'a Option<Instance>,
) -> Call<'a, T> {
    let Some(instance) = instance.as_ref().or(route.singleton()) else {
        return Call::Ready(Err("the resource was not built".into()));
    };
    let deadline = cx.deadline;
    match function.invoke(instance, cx) {
        Call::Pending(future) if deadline.is_some() => Call::Pending(within(deadline, future)),
        call => call,
    }
}
