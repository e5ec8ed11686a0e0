//! The request pipeline: every stage from a request's arrival to its response.
//!
//! Start reading at `answer`. It calls `run_request` to get a response from the resource method,
//! and `run_response` to turn that response into a body.
//!
//! Each stage takes the application as an argument of its own, although the request also holds it.
//! Routes and providers are borrowed from that argument, so they can be given `&mut RequestContext`
//! without touching a reference count.

mod boxed_context;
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

use self::boxed_context::BoxedContext;
use self::send::Sent;
use self::stop::Stop;
use crate::body::Body;
use crate::error::catch_panic;
use crate::routing::{Call, Goal, Route};
use crate::{Application, Error, RequestContext, Response};

/// The stage at which [`answer`] starts.
#[derive(Clone, Copy)]
enum Start {
    /// At the beginning, for a new request.
    Arrival,
    /// At the method. The request has been matched to a `#[run_to_completion]` method, and has
    /// moved to a future that can outlive the client.
    Method,
}

/// Runs the whole pipeline for one request.
///
/// An error from any stage is mapped to a response, which goes through the response stages like any
/// other. If a second error follows, the client gets a plain 500.
#[expect(
    clippy::manual_async_fn,
    reason = "an `async fn` would hold its arguments twice"
)]
#[inline]
fn answer(
    app: Application,
    mut cx: BoxedContext,
    start: Start,
) -> impl Future<Output = Sent> + Send {
    async move {
        let Some(mut outcome) = catch_panic(run_request(&app, &mut cx, start))
            .await
            .transpose()
        else {
            return completion::run_to_completion(app, cx).await;
        };
        loop {
            let mut response = match outcome {
                Ok(response) => response,
                Err(error) if cx.routing.mapped_error.is_none() => {
                    map_error::map(&mut cx, error).await
                }
                Err(error) => return Box::pin(send::last_resort(&app, &mut cx, error)).await,
            };
            let error = match catch_panic(run_response(&app, &mut cx, &mut response)).await {
                Ok(Some(body)) if cx.life.get().is_none() => {
                    return send::with_body(&mut cx, &mut response, body);
                }
                Ok(Some(body)) => {
                    match Box::pin(send::after_finishing(&mut cx, response, body)).await {
                        Ok(sent) => return sent,
                        Err(error) => error,
                    }
                }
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

/// Runs the stages up to and including the resource method, and returns the method's response.
/// Returns `None`, without calling the method, if it is `#[run_to_completion]` and the request must
/// first move to a future of its own.
///
/// The method's generated glue reads the arguments: first the parameters, then the entity, through
/// the reader interceptors and the reader.
#[inline]
async fn run_request(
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
    let instance = cx.routing.own_instance().cloned();
    let response = match locate::invoke(cx, route, route.as_method()?, &instance) {
        Call::Ready(response) => response,
        Call::Pending(response) => response.await,
    };
    response.map(Some)
}

/// Runs the pre-matching filters, the authenticators, matching and the request filters on a
/// normalised request, and returns the matched method's route.
///
/// A stage with nothing to do is skipped, because even an idle future has to be built, polled and
/// dropped.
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

/// Completes the response's headers, runs the response filters and serialises the entity.
///
/// Returns `None` if the entity needs writer interceptors or an async writer. The caller then
/// writes it through the committing output, with [`output::write`].
#[inline]
async fn run_response(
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
        negotiate::set_content_type(response, media_type);
        filters::response(app, &chains, cx, response).await?;
    };
    write::in_memory(&chains, cx, response, media_type)
}
