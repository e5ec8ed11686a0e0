use std::fmt;

use http::StatusCode;

use crate::util::{BoxError, excerpt};
use crate::{Error, Problem};

/// Why a URI does not lead to the resource that was asked for.
///
/// Returned from a method, it is a 422 that names the URI and the cause. A denied caller gets
/// 401 or 403 instead, and a locator's server fault stays a 5xx.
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
    /// It is neither an absolute URI nor an absolute path.
    Malformed,
    /// Its scheme, host or port is not the base URI's.
    OtherOrigin,
    /// Its path is not under the base URI's.
    OutsideMount,
    /// No resource is there, or none with such a method and media types.
    NoMatch,
    /// A resource of another type is there.
    WrongType,
    /// A locator, or a parameter on the way, failed or found nothing; see `source()`.
    LocatorFailed,
    /// A role is missing, or a filter stopped the request.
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
        // Only a 4xx problem was written for a client to read.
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

    /// The URI.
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
