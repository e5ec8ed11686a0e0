//! What the other jaxrs crates need from core, and users do not. It is outside the semver promise.

use std::collections::BTreeSet;
use std::time::Duration;

use http::HeaderMap;
use http::request::Parts;
use jaxrs_syntax::normalize_path;

use crate::body::Body;
pub use crate::context::arrival::{Arrival, Connection, FindOriginalUri, Mount};
pub use crate::pipeline::{ResponseFuture, handle};
use crate::provider::Message;
pub use crate::util::BoxFuture;
use crate::{Application, Entity, Error, Limits, RequestContext};

/// See [`Limits::head_timeout`].
pub fn head_timeout(limits: &Limits) -> Duration {
    limits.head_timeout
}

/// The request's head, for another library's extractors.
pub fn head_mut(request: &mut RequestContext) -> &mut Parts {
    &mut request.routing.head
}

/// The value that was bound for `T`.
pub fn bound<T: 'static>(app: &Application) -> Option<&T> {
    app.0.injector.ready()
}

/// Whether [`ApplicationBuilder::deny_by_default`](crate::ApplicationBuilder::deny_by_default)
/// was called.
pub fn denies_by_default(app: &Application) -> bool {
    app.0.settings.denies_by_default
}

/// Whether a bad query or matrix value is a 400 rather than a 404.
pub fn bad_query_is_bad_request(app: &Application) -> bool {
    app.0.settings.bad_query_is_bad_request
}

/// The first segment of every path that the application serves, unless one has a variable there.
pub fn first_segments(app: &Application) -> Option<BTreeSet<String>> {
    app.0.roots.first_segments().collect()
}

/// Whether a root resource has a method or locator for `path`. A malformed path counts as taken,
/// so that it gets its 400.
pub fn takes_path(app: &Application, path: &str) -> bool {
    let Ok(path) = normalize_path(path) else {
        return true;
    };
    let bare: Vec<&str> = path
        .split('/')
        .filter_map(|segment| segment.split(';').next())
        .collect();
    app.0.roots.takes(&bare.join("/"))
}

/// Writes `entity` as far as its headers, and returns them with a body that writes the rest.
pub async fn encode_body(
    app: &Application,
    entity: Entity,
    message: Message<'static>,
) -> Result<(HeaderMap, Body), Error> {
    crate::workers::encode_body(app.clone(), entity, message).await
}
