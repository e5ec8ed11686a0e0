//! A request's way through the application, from top to bottom.
//!
//! Each stage gets the application beside the request. Routes and providers are borrowed from it,
//! so that they can be lent the request to change, and no reference count is touched.

mod completion;
mod deadline;
mod ending;
mod entry;
mod file;
mod filters;
mod format_error;
mod intercept;
mod length;
mod locate;
mod map_error;
mod negotiate;
mod output;
mod own_context;
#[cfg(feature = "multipart")]
mod parts;
mod read;
mod resolve;
mod send;
mod stop;
mod streamed;
mod values;
mod write;

pub use entry::{ResponseFuture, handle};
pub(crate) use read::read_entity;

use self::own_context::OwnContext;
use self::send::Sent;
use self::stop::Stop;
use crate::body::Body;
use crate::error::catch_panic;
use crate::routing::{Call, Goal, Route};
use crate::{Application, Error, RequestContext, Response};

/// Where a request joins the way.
#[derive(Clone, Copy)]
enum Start {
    Arrival,
    /// It has reached a `#[run_to_completion]` method, and has moved to a future of its own.
    Method,
}

/// The whole way. An error from any stage is mapped once; a second one ends in a plain 500.
#[expect(
    clippy::manual_async_fn,
    reason = "an `async fn` would hold its arguments twice"
)]
#[inline]
fn answer(app: Application, mut cx: OwnContext, start: Start) -> impl Future<Output = Sent> + Send {
    async move {
        let Some(mut outcome) = catch_panic(way_in(&app, &mut cx, start)).await.transpose() else {
            return completion::take_over(app, cx).await;
        };
        loop {
            let mut response = match outcome {
                Ok(response) => response,
                Err(error) if cx.routing.mapped_error.is_none() => {
                    map_error::map(&mut cx, error).await
                }
                Err(error) => return Box::pin(send::last_resort(&app, &mut cx, error)).await,
            };
            let error = match catch_panic(way_out(&app, &mut cx, &mut response)).await {
                Ok(Some(body)) if cx.life.get().is_none() => {
                    return send::whole(&mut cx, &mut response, body);
                }
                Ok(Some(body)) => match Box::pin(send::finished(&mut cx, response, body)).await {
                    Ok(sent) => return sent,
                    Err(error) => error,
                },
                Ok(None) => match output::write(cx, response).await {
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
}

/// As far as the method's response; `None` if the method has to run to completion. Its glue reads
/// the arguments: the parameters, then the entity through the reader interceptors and the reader.
#[inline]
async fn way_in(
    app: &Application,
    cx: &mut RequestContext,
    start: Start,
) -> Result<Option<Response>, Error> {
    let route = match start {
        Start::Arrival => {
            cx.routing.normalize()?;
            if cx.routing.arrival.is_past_cap {
                return Err(entry::past_cap(app));
            }
            match reach_method(app, cx).await {
                Ok(route) if route.runs_to_completion => return Ok(None),
                Ok(route) => route,
                Err(stop) => return stop.answer(app, cx).await.map(Some),
            }
        }
        Start::Method => cx
            .routing
            .hold_endpoint(app)
            .ok_or("no method was reached")?,
    };
    if route.needs.is_some() || !cx.routing.chains().method_interceptors.is_empty() {
        return intercept::call(app, cx, route).await.map(Some);
    }
    let own = cx.routing.own_instance().cloned();
    let response = match locate::invoke(cx, route, route.as_method()?, &own) {
        Call::Ready(response) => response,
        Call::Pending(response) => response.await,
    };
    response.map(Some)
}

/// All that stands between a normalised request and its method. A stage with nothing to do is not
/// entered, since even an idle future has to be built, polled and dropped.
#[inline]
async fn reach_method<'a>(
    app: &'a Application,
    cx: &mut RequestContext,
) -> Result<&'a Route, Stop> {
    if !app.providers().pre_matching.is_empty() {
        filters::pre_matching(app, cx).await?;
    }
    if !app.providers().authenticators.is_empty() {
        filters::authenticate(app, cx).await?;
    }
    let mut route = locate::enter(app, cx, None, Goal::Serve)?;
    if !route.is_ready_method() {
        route = locate::follow(app, cx, route, Goal::Serve).await?;
    }
    if !cx.routing.chains().request_filters.is_empty() {
        filters::request(app, cx).await?;
    }
    Ok(route)
}

/// From a response to its body. There is none yet if the entity has to go through writer
/// interceptors or an async writer, and so through the committing output.
#[inline]
async fn way_out(
    app: &Application,
    cx: &mut RequestContext,
    response: &mut Response,
) -> Result<Option<Body>, Error> {
    let chains = cx.routing.hold_chains(app);
    format_error::apply(app, cx, response);
    let mut has_filters_to_run = !chains.response_filters.is_empty();
    let media_type = loop {
        let mut media_type = negotiate::complete(cx, response)?;
        if file::is_entity_of(cx, response) {
            Box::pin(file::prepare(cx, response)).await?;
            media_type.take_if(|_| response.entity_ref().is_none());
        }
        if !std::mem::take(&mut has_filters_to_run) {
            break media_type;
        }
        negotiate::label(response, media_type);
        filters::response(app, &chains, cx, response).await?;
    };
    write::in_memory(&chains, cx, response, media_type)
}
