//! Follows the path from a root through its locators, building each resource on the way.

use http::StatusCode;

use super::Stop;
use super::deadline::within;
use super::values::prepare;
use crate::context::Deadline;
use crate::observe::record_route;
use crate::routing::{Call, Goal, Handler, Invoke, Origin, Refusal, Route, step};
use crate::{Application, Error, HttpError, RequestContext, Response};

/// The route at the end of the path.
#[inline]
pub(super) async fn follow_path<'a>(
    app: &'a Application,
    cx: &mut RequestContext,
    goal: Goal<'_>,
) -> Result<&'a Route, Stop> {
    let mut located = None;
    loop {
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
        located = Some((table, resource.instance));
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

#[inline]
pub(super) async fn call_method(cx: &mut RequestContext, route: &Route) -> Result<Response, Error> {
    match &route.handler {
        Handler::Method(method) => call(cx, route, &**method).await,
        Handler::Locator(_) => Err("matching ended at a locator".into()),
    }
}

#[inline]
async fn call<T: 'static>(
    cx: &mut RequestContext,
    route: &Route,
    function: &dyn Invoke<T>,
) -> Result<T, Error> {
    if let Some(needs) = &route.needs {
        prepare(cx, needs).await?;
    }
    let deadline = cx.deadline;
    let own = cx.routing.own_instance().cloned();
    let instance = own
        .as_ref()
        .or(route.singleton())
        .ok_or("the resource was not built")?;
    let future = match function.invoke(instance, cx) {
        Call::Ready(result) => return result,
        Call::Pending(future) => future,
    };
    within(deadline, future).await
}
