use std::fmt;

use http::StatusCode;

use crate::util::{BoxError, excerpt};
use crate::{Error, Problem};

/// The error when a URI cannot be resolved to the expected resource.
///
/// If a method returns this error, the client gets a 422 that names the URI and the cause. There
/// are two exceptions: a caller who is denied access gets 401 or 403, and a server error in a
/// locator stays a 5xx.
#[derive(Debug)]
pub struct MatchError {
    kind: MatchErrorKind,
    uri: String,
    cause: String,
    source: Option<BoxError>,
}

/// The kinds of [`MatchError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchErrorKind {
    /// The text is neither an absolute URI nor an absolute path.
    Malformed,
    /// The URI's scheme, host or port differs from the base URI's.
    OtherOrigin,
    /// The URI's path is not under the base URI's path.
    OutsideMount,
    /// No resource matches the path, or none matches the HTTP method and media types.
    NoMatch,
    /// The URI names a resource of another type.
    WrongType,
    /// A locator or one of the route's parameters failed, or found nothing. The error's `source()`
    /// has the cause.
    LocatorFailed,
    /// The caller lacks a required role, or a filter stopped the request.
    Denied,
}

impl MatchError {
    pub(crate) fn new(kind: MatchErrorKind, uri: &str, cause: impl Into<String>) -> Self {
        Self {
            kind,
            uri: excerpt(uri),
            cause: cause.into(),
            source: None,
        }
    }

    pub(crate) fn caused_by(kind: MatchErrorKind, uri: &str, source: Error) -> Self {
        let problem = source
            .downcast_ref::<crate::HttpError>()
            .and_then(crate::HttpError::problem);
        // Show only the detail of a 4xx problem. Other messages are not meant for the client.
        let detail = problem
            .filter(|problem| problem.status().is_client_error())
            .and_then(Problem::detail);
        let cause = detail.unwrap_or("it could not be reached").to_owned();
        Self {
            source: Some(source.into_inner()),
            ..Self::new(kind, uri, cause)
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> MatchErrorKind {
        self.kind
    }

    /// The URI that could not be resolved. A very long URI is shortened.
    pub fn uri(&self) -> &str {
        &self.uri
    }

    pub(crate) fn problem(&self) -> Problem {
        let is_denied = self.kind == MatchErrorKind::Denied;
        let status = if is_denied {
            StatusCode::FORBIDDEN
        } else {
            StatusCode::UNPROCESSABLE_ENTITY
        };
        Problem::new(status)
            .with_detail(self.to_string())
            .with_member("uri", self.uri.as_str())
    }
}

impl fmt::Display for MatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot resolve `{}`: {}", self.uri, self.cause)
    }
}

impl std::error::Error for MatchError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}
