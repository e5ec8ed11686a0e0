//! Adds CORS with an ordinary tower layer.

use std::convert::Infallible;

use jaxrs::body::Body;
use jaxrs::http::header::{
    ACCESS_CONTROL_REQUEST_METHOD, AUTHORIZATION, CONTENT_TYPE, ETAG, IF_MATCH, IF_NONE_MATCH,
    LINK, LOCATION, WWW_AUTHENTICATE,
};
use jaxrs::http::{HeaderName, Method, Request, Response};
use jaxrs::{Application, ApplicationExt};
use tower::util::{BoxCloneSyncService, Either};
use tower::{Layer, ServiceExt, service_fn};
use tower_http::cors::{Any, CorsLayer};

const LAST_EVENT_ID: HeaderName = HeaderName::from_static("last-event-id");

/// Lets pages on any origin call `app`. This is safe because the API uses no cookies for
/// credentials.
pub fn with_cors(
    app: Application,
) -> BoxCloneSyncService<Request<Body>, Response<Body>, Infallible> {
    let layer = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers([
            AUTHORIZATION,
            CONTENT_TYPE,
            IF_MATCH,
            IF_NONE_MATCH,
            LAST_EVENT_ID,
        ])
        .expose_headers([ETAG, LINK, LOCATION, WWW_AUTHENTICATE]);
    let plain = app.into_service();
    let cors = layer.layer(plain.clone());
    BoxCloneSyncService::new(service_fn(move |request| {
        let service = match is_plain_options(&request) {
            true => Either::Left(plain.clone()),
            false => Either::Right(cors.clone()),
        };
        service.oneshot(request)
    }))
}

/// Whether this is an OPTIONS request but not a preflight. `CorsLayer` answers every OPTIONS
/// itself, which would hide the Allow header that jaxrs sends.
fn is_plain_options(request: &Request<Body>) -> bool {
    request.method() == Method::OPTIONS
        && !request
            .headers()
            .contains_key(ACCESS_CONTROL_REQUEST_METHOD)
}
