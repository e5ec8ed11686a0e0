use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Mutex;

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::{Error, Problem};
use crate::Response;
use crate::entity::Lender;
use crate::headers::InvalidHeader;
use crate::util::{BoxError, lock};

/// An error that says which response it should become. The framework's own errors are of this type.
///
/// ```
/// use jaxrs::{HttpError, Response, StatusCode};
///
/// // With an RFC 9457 body:
/// let missing = HttpError::new(StatusCode::NOT_FOUND, "there is no user 7");
/// // With a response of your own, which no mapper sees if it has an entity:
/// let teapot = HttpError::from(Response::new(StatusCode::IM_A_TEAPOT).entity("short and stout"));
/// ```
#[doc(alias = "WebApplicationException")]
pub struct HttpError(Box<Inner>);

struct Inner {
    status: StatusCode,
    headers: HeaderMap,
    content: Content,
    /// It is only read, and the error has to stay `UnwindSafe`.
    source: Option<AssertUnwindSafe<BoxError>>,
    /// The setting of `Limits` that the request passed.
    limit: Option<&'static str>,
}

enum Content {
    Problem(Problem),
    Response {
        /// Without its headers and entity. The lock keeps the error `UnwindSafe`.
        response: Mutex<Response>,
        entity: Option<Lender>,
        /// For another library's rejection: the same as a problem, for an error format.
        rejection: Option<Problem>,
    },
}

impl HttpError {
    /// An error with a problem body. The client reads `detail`.
    #[cold]
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Problem::new(status).with_detail(detail).into()
    }

    /// A 400.
    #[doc(alias = "BadRequestException")]
    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }

    /// A 404.
    #[doc(alias = "NotFoundException")]
    pub fn not_found(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, detail)
    }

    /// Adds a header to the response.
    #[must_use]
    pub fn with_header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.0.headers.append(name, value);
        self
    }

    /// Names its cause, which becomes its `source()`. The log of a 5xx shows it, and a mapper for
    /// `HttpError` can look at it. The client does not see it, and no mapper is chosen by it.
    #[must_use]
    pub fn with_source(mut self, source: impl Into<Error>) -> Self {
        self.0.source = Some(AssertUnwindSafe(source.into().into_inner()));
        self
    }

    /// The response's status.
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// The response's headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.0.headers
    }

    /// The problem body, unless the error was made from a [`Response`].
    pub fn problem(&self) -> Option<&Problem> {
        match &self.0.content {
            Content::Problem(problem) => Some(problem),
            Content::Response { .. } => None,
        }
    }

    /// The response that this error becomes when nothing maps it; a mapper can start from it.
    ///
    /// Each call gives the whole response. An entity that is not text, bytes or a problem cannot be
    /// cloned, so the results share it. One of them can take or change it, as the writer of a
    /// stream does, once the others are dropped; later calls then have no entity.
    #[doc(alias = "getResponse")]
    pub fn to_response(&self) -> Response {
        let mut response = match &self.0.content {
            Content::Problem(problem) => problem.clone().into(),
            Content::Response {
                response, entity, ..
            } => {
                let mut response = lock(response).without_entity();
                *response.entity_mut() = entity.as_ref().and_then(Lender::lend);
                response
            }
        };
        if !self.0.headers.is_empty() {
            response.headers_mut().clone_from(&self.0.headers);
        }
        response
    }

    /// Another library's `response`, which says the same as `problem`.
    pub(crate) fn rejected(response: Response, problem: Problem) -> Self {
        let mut error = Self::from(response);
        if let Content::Response { rejection, .. } = &mut error.0.content {
            *rejection = Some(problem);
        }
        error
    }

    pub(crate) fn rejection(&self) -> Option<&Problem> {
        match &self.0.content {
            Content::Response { rejection, .. } => rejection.as_ref(),
            Content::Problem(_) => None,
        }
    }

    pub(crate) fn has_own_entity(&self) -> bool {
        matches!(
            self.0.content,
            Content::Response {
                entity: Some(_),
                ..
            }
        )
    }

    /// The error for a request that passed the limit set by `Limits::{setting}`.
    pub(crate) fn past_limit(status: StatusCode, setting: &'static str, detail: String) -> Self {
        let problem = Problem::new(status).with_detail(detail);
        let mut error = Self::from(problem.with_member("limit", setting));
        error.0.limit = Some(setting);
        error
    }

    /// The error for a request that is refused because others have used up `Limits::{setting}`.
    pub(crate) fn overloaded(setting: &'static str, detail: String) -> Self {
        Self::past_limit(StatusCode::SERVICE_UNAVAILABLE, setting, detail)
            .with_header(http::header::RETRY_AFTER, HeaderValue::from_static("5"))
    }

    /// The setting that [`past_limit`](Self::past_limit) was given.
    pub(crate) fn limit(&self) -> Option<&'static str> {
        self.0.limit
    }

    /// A copy, unless the error was made from a [`Response`].
    pub(crate) fn duplicate(&self) -> Option<Self> {
        let mut copy = Self::from(self.problem()?.clone());
        (copy.0.headers, copy.0.limit) = (self.0.headers.clone(), self.0.limit);
        Some(copy)
    }
}

impl From<Problem> for HttpError {
    fn from(problem: Problem) -> Self {
        Self(Box::new(Inner {
            status: problem.status(),
            headers: HeaderMap::new(),
            limit: None,
            content: Content::Problem(problem),
            source: None,
        }))
    }
}

impl From<StatusCode> for HttpError {
    fn from(status: StatusCode) -> Self {
        Problem::new(status).into()
    }
}

impl From<Response> for HttpError {
    fn from(mut response: Response) -> Self {
        let head = response.existing_head();
        let headers = head.map(|head| std::mem::take(&mut head.headers));
        Self(Box::new(Inner {
            status: response.status(),
            headers: headers.unwrap_or_default(),
            limit: None,
            content: Content::Response {
                entity: response.entity_mut().take().map(Lender::new),
                response: Mutex::new(response),
                rejection: None,
            },
            source: None,
        }))
    }
}

/// A 400, for a request's header that does not parse.
impl From<InvalidHeader> for HttpError {
    fn from(error: InvalidHeader) -> Self {
        Self::bad_request(error.to_string())
    }
}

impl fmt::Display for HttpError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.problem() {
            Some(problem) => problem.fmt(f),
            None => self.status().fmt(f),
        }
    }
}

impl fmt::Debug for HttpError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HttpError({self})")
    }
}

impl std::error::Error for HttpError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0.source.as_ref()?.0)
    }
}
