//! Lets the macros recognise axum's extractors and responses. Outside the semver promise.
//!
//! Generated code finds out what a type implements by calling a method on core's `Probe`, which
//! tries one rank after another. Core leaves ranks free for axum's types, and the traits here fill
//! those ranks wherever they are in scope.

use std::any::type_name;
use std::fmt::Display;

use axum::body::HttpBody;
use axum::extract::{ConnectInfo, DefaultBodyLimit, FromRequest, FromRequestParts, Request, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use jaxrs_core::glue::{Call, ContextArg, Failure, ForeignRequest, Probe, Readable, Writable};
use jaxrs_core::{Error, HttpError, RequestContext, Response, spi};

pub trait StateProbe<S> {
    fn context(&self) -> ContextArg<State<S>>;
}

impl<S: Clone + Send + Sync + 'static> StateProbe<S> for Probe<State<S>, 1> {
    fn context(&self) -> ContextArg<State<S>> {
        ContextArg::new(|request| Call::Ready(state(request).map(State))).with_state::<S>()
    }
}

/// Finds the router's state. Falls back to a value given to `bind`, so that the application also
/// works when it is not mounted.
fn state<S: Clone + Send + Sync + 'static>(request: &RequestContext) -> Result<S, Error> {
    let router_state = request.extensions().get::<State<S>>().map(|state| &state.0);
    let found = router_state
        .or_else(|| spi::bound(request.application()))
        .cloned();
    found.ok_or_else(|| no_state(type_name::<S>()).into())
}

pub(super) fn no_state(state: impl Display) -> String {
    format!(
        "there is no state of the type `{state}`: \
         mount the application in a router with that state, or `.bind(..)` it; \
         for a `FromRef` part of the router's state, write `#[context(state = AppState)]`"
    )
}

pub trait ExtractorProbe<T> {
    fn context(&self) -> ContextArg<T>;
}

impl<T: FromRequestParts<()> + 'static> ExtractorProbe<T> for Probe<T, 2> {
    fn context(&self) -> ContextArg<T> {
        ContextArg::new(|request| Call::Pending(Box::pin(extract(request, ())))).rejecting()
    }
}

pub fn extractor<T: FromRequestParts<S> + 'static, S: Clone + Send + Sync + 'static>()
-> ContextArg<T> {
    ContextArg::new(|request| match state(request) {
        Ok(state) => Call::Pending(Box::pin(extract::<T, S>(request, state))),
        Err(error) => Call::Ready(Err(error)),
    })
    .rejecting()
    .with_state::<S>()
}

async fn extract<T: FromRequestParts<S>, S>(
    request: &mut RequestContext,
    state: S,
) -> Result<T, Error> {
    // `serve` adds no `ConnectInfo` when it serves an `Application` directly, so that only the
    // requests that run an extractor pay for it.
    if let Some(peer) = request.peer_addr() {
        request.extensions_mut().get_or_insert(ConnectInfo(peer));
    }
    let rejection = match T::from_request_parts(spi::head_mut(request), &state).await {
        Ok(value) => return Ok(value),
        Err(rejection) => rejection.into_response(),
    };
    Err(rejected::<T>(rejection).await)
}

/// Turns an extractor's rejection into an error. The text of a 5xx rejection, such as the one for a
/// missing extension, goes to the log and not to the client.
async fn rejected<T>(rejection: axum::response::Response) -> Error {
    if rejection.status().is_client_error() && is_plain(&rejection) {
        return plain_rejection(rejection).await;
    }
    if !rejection.status().is_server_error() {
        return answer_with(rejection);
    }
    let cause = axum::body::to_bytes(rejection.into_body(), 4096)
        .await
        .unwrap_or_default();
    format!(
        "`{}` could not be extracted: {}",
        type_name::<T>(),
        String::from_utf8_lossy(&cause)
    )
    .into()
}

/// Whether the rejection's body is empty or plain text. Any other body is in a format that the
/// extractor's author chose, so it is sent unchanged.
fn is_plain(rejection: &axum::response::Response) -> bool {
    let media_type = rejection.headers().get(CONTENT_TYPE);
    match rejection.body().size_hint().exact() {
        Some(0) => true,
        Some(_) => media_type.is_some_and(|sent| sent.as_bytes().starts_with(b"text/plain")),
        None => false,
    }
}

async fn plain_rejection(rejection: axum::response::Response) -> Error {
    let (head, body) = rejection.into_parts();
    let text = match axum::body::to_bytes(body, usize::MAX).await {
        Ok(text) => text,
        Err(error) => return error.into(),
    };
    let response = axum::response::Response::from_parts(head, axum::body::Body::from(text.clone()));
    spi::rejection(response.into(), &String::from_utf8_lossy(&text))
}

fn answer_with(response: impl IntoResponse) -> Error {
    HttpError::from(Response::from(response.into_response())).into()
}

pub trait BodyExtractorProbe<T> {
    fn readable(&self) -> Readable<T>;
}

impl<T: FromRequest<()> + 'static> BodyExtractorProbe<T> for Probe<T, 2> {
    fn readable(&self) -> Readable<T> {
        Readable::Foreign(|request| {
            Box::pin(async move {
                let rejection = match T::from_request(with_limit(request), &()).await {
                    Ok(value) => return Ok(value),
                    Err(rejection) => rejection.into_response(),
                };
                Err(rejected::<T>(rejection).await)
            })
        })
    }
}

/// Builds the request for a body extractor, with the application's body limit in place of axum's
/// default of 2 MB. A `DefaultBodyLimit` layer on the host router overrides that limit, unless the
/// method has its own `#[body_limit]`.
fn with_limit(foreign: ForeignRequest) -> Request {
    let mut request = Request::from_parts(foreign.head, axum::body::Body::new(foreign.body));
    let host_extensions = (!foreign.is_own_limit).then(|| std::mem::take(request.extensions_mut()));
    DefaultBodyLimit::max(foreign.limit).apply(&mut request);
    request
        .extensions_mut()
        .extend(host_extensions.unwrap_or_default());
    request
}

pub trait ResponseProbe<T> {
    fn writable(&self) -> Writable<T>;
}

impl<T: IntoResponse> ResponseProbe<T> for Probe<T, 1> {
    fn writable(&self) -> Writable<T> {
        Writable::Whole(|value| value.into_response().into())
    }
}

pub trait ErrorProbe<E> {
    fn failure(&self) -> Failure<E>;
}

impl<E: IntoResponse> ErrorProbe<E> for Probe<E, 1> {
    fn failure(&self) -> Failure<E> {
        Failure::foreign(answer_with)
    }
}
