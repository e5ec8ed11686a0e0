//! Follows the path from a root through its locators, building each resource on the way.

use std::sync::Arc;

use http::StatusCode;

use super::Stop;
use super::read::load_form;
use crate::context::Hop;
use crate::model::TypeModel;
use crate::observe::record_route;
use crate::provider::Chains;
use crate::routing::{Call, Goal, Handler, Invoke, Origin, Refusal, Route, step};
use crate::{Error, HttpError, RequestContext};

/// The step through a root, which for most requests is the only one.
#[inline]
pub(super) fn first_step(cx: &mut RequestContext, goal: Goal<'_>) -> Result<Arc<Route>, Stop> {
    let route = step(cx, None, goal).map_err(Stop::Refused);
    note_route(cx);
    route
}

/// Goes on from a first step that [needs preparation](Route::needs_preparation).
pub(super) async fn further_steps(
    cx: &mut RequestContext,
    first: Arc<Route>,
    goal: Goal<'_>,
) -> Result<Arc<Route>, Stop> {
    let route = follow_locators(cx, first, goal).await;
    // Otherwise the first step has noted it.
    if cx.routing.hops.len() > 1 {
        note_route(cx);
    }
    route
}

#[inline]
fn note_route(cx: &RequestContext) {
    if let Some(span) = &cx.span {
        record_route(span, &cx.routing);
    }
}

async fn follow_locators(
    cx: &mut RequestContext,
    mut route: Arc<Route>,
    goal: Goal<'_>,
) -> Result<Arc<Route>, Stop> {
    let app = cx.routing.app.clone();
    loop {
        prepare(cx, &route).await.map_err(Stop::Failed)?;
        let Handler::Locator(locator) = &route.handler else {
            return Ok(route);
        };
        check_depth(cx).map_err(|error| Stop::Refused(Refusal::NoMatch(error)))?;
        // Room for the usual chain at once, instead of doubling from one.
        cx.routing.hops.reserve(2);
        let located = call(cx, &route, &**locator).await.map_err(Stop::Failed)?;
        let table = app.0.table_of(&located).map_err(Stop::Failed)?;
        route = step(cx, Some((&table, located.instance)), goal).map_err(Stop::Refused)?;
    }
}

fn check_depth(cx: &RequestContext) -> Result<(), HttpError> {
    let limit = cx.routing.app.limits().nesting;
    if cx.routing.hops.len() > limit {
        let detail = format!("the path passes the limit of {limit} nested locators");
        return Err(HttpError::past_limit(
            StatusCode::BAD_REQUEST,
            "nesting",
            detail,
        ));
    }
    Ok(())
}

/// Applies the route's body limit and inherited bindings, and builds a request-scoped root.
async fn prepare(cx: &mut RequestContext, route: &Route) -> Result<(), Error> {
    if let Some(limit) = route.body_limit {
        (cx.input.limits.in_memory, cx.input.limits.total) = (limit, limit);
    }
    if cx.routing.has_endpoint {
        cx.routing.inherited_chains =
            inherited_chains(&cx.routing.app.0.providers.all, &cx.routing.hops);
    }
    if let Origin::PerRequest {
        factory,
        reads_form,
    } = &route.origin
    {
        if *reads_form {
            load_form(cx).await?;
        }
        let instance = factory.make(Some(cx))?;
        cx.routing
            .hops
            .iter_mut()
            .for_each(|root| root.instance = Some(Arc::clone(&instance)));
    }
    Ok(())
}

/// What a binding on a locator adds depends on the way that was taken, so it is settled here.
fn inherited_chains(all: &Chains, hops: &[Hop]) -> Option<Arc<Chains>> {
    let passes_on =
        |hop: &Hop| !hop.route.method().bindings.is_empty() || !hop.route.dynamic.is_empty();
    hops.split_last()?.1.iter().any(passes_on).then(|| {
        let bindings: Vec<TypeModel> = hops
            .iter()
            .flat_map(|hop| hop.route.method().bindings.clone())
            .collect();
        let dynamic: Vec<&Chains> = hops.iter().map(|hop| &hop.route.dynamic).collect();
        Arc::new(all.select(&bindings, &dynamic))
    })
}

pub(super) async fn call<T>(
    cx: &mut RequestContext,
    route: &Route,
    function: &dyn Invoke<T>,
) -> Result<T, Error> {
    if route.reads_form {
        Box::pin(load_form(cx)).await?;
    }
    let own = cx.routing.hops.last().and_then(|hop| hop.instance.clone());
    let instance = own
        .as_ref()
        .or(route.singleton())
        .ok_or("the resource was not built")?;
    match function.invoke(instance, cx) {
        Call::Ready(result) => result,
        Call::Pending(future) => future.await,
    }
}
