//! Internals that the other jaxrs crates need. This is not public API, and semver does not cover
//! it.

mod route_needs;
mod route_providers;

use http::request::Parts;
use http::{HeaderMap, HeaderValue};
use jaxrs_syntax::{MediaType, UriReference, normalize_path};

pub use self::route_needs::RouteNeeds;
pub use self::route_providers::{ErrorFormatModel, RouteProviders};
pub use crate::application::Completions;
use crate::body::Body;
pub use crate::context::arrival::{Arrival, FindOriginalUri, Mount};
pub use crate::context::connection::Connection;
use crate::entity::{JsonStream, JsonTexts};
use crate::model::{MethodModel, ProviderModel, TypeModel};
pub use crate::param::{joined, serde_texts};
pub use crate::pipeline::{ResponseFuture, handle};
use crate::provider::Message;
pub use crate::throttle::Throttle;
pub use crate::util::BoxFuture;
use crate::{
    Application, ApplicationBuilder, Entity, Error, HttpError, Problem, RequestContext, Response,
    RootResource,
};

/// Whether the ready-made gzip interceptor is registered.
pub fn decodes_gzip(app: &Application) -> bool {
    #[cfg(feature = "gzip")]
    let is_gzip = ProviderModel::is::<crate::provider::Gzip>;
    #[cfg(not(feature = "gzip"))]
    let is_gzip = |_: &ProviderModel| false;
    app.model().providers().any(is_gzip)
}

/// Whether `text` is a host with an optional port, as a Host header has to be.
#[inline]
pub fn is_valid_host(text: &str) -> bool {
    crate::headers::is_valid_host(text)
}

/// Adds the current span's `traceparent` to an outgoing request. Does nothing without the
/// `opentelemetry-033` feature.
#[inline]
pub fn pass_trace_on(#[allow(unused_variables)] headers: &mut HeaderMap) {
    #[cfg(feature = "opentelemetry-033")]
    crate::observe::pass_trace_on(headers);
}

/// The request's head, for another library's extractors.
pub fn head_mut(request: &mut RequestContext) -> &mut Parts {
    request.routing.head_mut()
}

/// Turns an extractor's 4xx response, whose body is `text`, into an error. An error format receives
/// it as a problem.
pub fn rejection(response: Response, text: &str) -> Error {
    let mut problem = Problem::new(response.status());
    if !text.is_empty() {
        // Truncate the text, which may quote a value of any length from the request.
        problem = problem.with_detail(text.chars().take(1000).collect::<String>());
    }
    HttpError::rejected(response, problem).into()
}

/// The value that was bound for `T`.
pub fn bound<T: 'static>(app: &Application) -> Option<&T> {
    app.injector().ready()
}

/// The state types that methods take and that are not bound, so that the host's router must supply
/// them.
pub fn unbound_states(app: &Application) -> impl Iterator<Item = (&MethodModel, TypeModel)> {
    let resources = app.model().resources();
    resources
        .flat_map(|resource| &resource.methods)
        .flat_map(|method| method.host_states.iter().map(move |state| (method, *state)))
        .filter(|(_, state)| !app.injector().has(*state))
}

/// Whether a bad query or matrix value is a 400 rather than a 404.
pub fn bad_query_is_bad_request(app: &Application) -> bool {
    app.settings().bad_query_is_bad_request
}

/// What [`ApplicationBuilder::base_uri`](crate::ApplicationBuilder::base_uri) was given.
pub fn fixed_base_uri(app: &Application) -> Option<&UriReference> {
    app.settings().base_uri.as_ref()
}

/// Each authenticator, with its WWW-Authenticate header.
pub fn authenticators(app: &Application) -> impl Iterator<Item = (&ProviderModel, HeaderValue)> {
    let models = app
        .providers()
        .authenticators
        .iter()
        .map(|bound| &*bound.model);
    models.zip(app.providers().challenges())
}

/// The locators and the method that a request was meant for, even if it was stopped on the way.
pub fn destination(request: &RequestContext) -> Vec<&MethodModel> {
    let steps = crate::routing::Destination::of(request).steps;
    steps.into_iter().map(|route| route.method()).collect()
}

/// The type that an entity which has no Content-Type will be written as.
pub fn media_type_for(request: &RequestContext, entity: &Entity) -> MediaType {
    request.agree_on(entity.entity_type()).media_type
}

/// Serves the root resource `R`, which must have been added already, at the fixed `path` instead of
/// its declared one.
pub fn move_root<R: RootResource>(builder: ApplicationBuilder, path: &str) -> ApplicationBuilder {
    builder.move_root::<R>(path)
}

/// The roots' methods and locators that no request reaches, because another root wins their paths.
pub fn shadowed_methods(app: &Application) -> impl Iterator<Item = &MethodModel> {
    crate::build::warnings::shadowed(app.router().roots()).map(|(route, _)| route.method())
}

/// The paths that one method or locator of a root may match.
#[derive(Debug)]
pub struct Shape<'a> {
    /// The leading segments. Each matches one path segment, and is percent-encoded text that may
    /// have variables in braces.
    pub segments: Vec<&'a str>,
    /// Whether more segments may follow.
    pub is_open: bool,
}

/// The shape of every method and locator of the root resources.
pub fn shapes(app: &Application) -> Vec<Shape<'_>> {
    let methods = app
        .model()
        .roots()
        .flat_map(|root| root.methods.iter().map(move |method| (root, method)));
    let shapes = methods.map(|(root, method)| {
        let mut shape = Shape {
            segments: Vec::new(),
            is_open: method.http_method.is_none(),
        };
        for pattern in root.pattern.iter().chain([&method.pattern]) {
            let mut segments = pattern.route().split('/').skip(1);
            shape
                .segments
                .extend(segments.by_ref().take(pattern.index_segments().len()));
            if segments.next().is_some() {
                return Shape {
                    is_open: true,
                    ..shape
                };
            }
        }
        shape
    });
    shapes.collect()
}

/// Whether a root resource has a method or locator for `path`. Also true for a malformed path, so
/// that the application answers it with 400.
pub fn takes_path(app: &Application, path: &str) -> bool {
    let Ok(path) = normalize_path(path) else {
        return true;
    };
    let bare: Vec<&str> = path
        .split('/')
        .filter_map(|segment| segment.split(';').next())
        .collect();
    app.router().roots().takes(&bare.join("/"))
}

/// Starts writing `entity`, and returns the headers once they are final, with a body that writes
/// the rest. Typed links in the entity are resolved against `base`.
pub async fn encode_body(
    app: &Application,
    base: Option<UriReference>,
    entity: Entity,
    message: Message<'static>,
) -> Result<(HeaderMap, Body), Error> {
    crate::workers::encode_body(app.clone(), base, entity, message).await
}

/// The entity type to ask the readers for, in order to read a [`JsonStream`] of any item type.
pub fn json_stream_type() -> crate::EntityType {
    crate::EntityType::custom::<JsonTexts>()
}

/// Parses an entity of the [`json_stream_type`] into a stream of `T`. Each error is passed through
/// `explain`.
pub fn json_stream<T: serde::de::DeserializeOwned + 'static>(
    entity: Entity,
    explain: impl Fn(Error) -> Error + Send + 'static,
) -> Result<JsonStream<T>, Error> {
    let values = entity.expect::<JsonTexts>()?.parse();
    Ok(JsonStream::from_items(values, move |value| {
        value.map_err(&explain)
    }))
}
