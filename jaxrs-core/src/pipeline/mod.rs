//! A request's way through the application, from top to bottom.

mod entry;
mod filters;
mod length;
mod locate;
mod map_error;
mod negotiate;
mod read;
mod streamed;
mod write;

use std::sync::Arc;

pub use entry::{ResponseFuture, handle};
pub(crate) use read::read_entity;

use crate::body::Body;
use crate::error::catch_panic;
use crate::model::TypeModel;
use crate::routing::{Goal, Handler, Refusal, Reply, Route};
use crate::{Error, RequestContext, Response};

/// Why a request did not reach its method.
pub(crate) enum Stop {
    Refused(Refusal),
    Aborted(Box<Response>),
    FilterFailed(Error),
    Failed(Error),
}

/// The way in. The method's glue reads its arguments: reader interceptors, then the reader.
async fn call_method(cx: &mut RequestContext) -> Result<Reply, Error> {
    cx.routing.normalize()?;
    let route = match reach_method(cx).await {
        Ok(route) => route,
        Err(stop) => return Box::pin(filters::answer_without_method(cx, stop)).await,
    };
    let Handler::Method(method) = &route.handler else {
        return Err("matching ended at a locator".into());
    };
    locate::call(cx, &route, &**method).await
}

/// All that stands between a normalised request and its method.
pub(crate) async fn reach_method(cx: &mut RequestContext) -> Result<Arc<Route>, Stop> {
    if cx.routing.app.0.providers.runs_before_matching {
        filters::pre_matching(cx).await?;
        filters::authenticate(cx).await?;
    }
    let mut route = locate::first_step(cx, Goal::Serve)?;
    if route.needs_preparation() {
        route = Box::pin(locate::further_steps(cx, route, Goal::Serve)).await?;
    }
    if !cx.routing.chains().request_filters.is_empty() {
        filters::request(cx).await?;
    }
    Ok(route)
}

/// Matching alone, as far as the resource of one type.
pub(crate) async fn identify(cx: &mut RequestContext, wanted: TypeModel) -> Result<(), Stop> {
    let goal = Goal::Identify(&wanted);
    let first = locate::first_step(cx, goal)?;
    locate::further_steps(cx, first, goal).await.map(drop)
}

/// The way out. An error from any stage is mapped once; a second one ends in a plain 500.
async fn respond(
    mut cx: Box<RequestContext>,
    mut outcome: Result<Response, Error>,
) -> http::Response<Body> {
    loop {
        let response = match outcome {
            Ok(response) => response,
            Err(error) if cx.routing.mapped_error.is_none() => map_error::map(&mut cx, error).await,
            Err(error) => return write::last_resort(&mut cx, &error),
        };
        let error = match catch_panic(filter(&mut cx, response)).await {
            // Writer interceptors, the writer, the committing output.
            Ok(response) => match write::write(cx, response).await {
                Ok(sent) => return sent,
                Err((returned, error)) => {
                    cx = returned;
                    error
                }
            },
            Err(error) => error,
        };
        outcome = Err(error);
    }
}

async fn filter(cx: &mut RequestContext, mut response: Response) -> Result<Response, Error> {
    negotiate::complete(cx, &mut response).await?;
    if !cx.routing.chains().response_filters.is_empty() {
        filters::response(cx, &mut response).await?;
        negotiate::complete(cx, &mut response).await?;
    }
    Ok(response)
}
