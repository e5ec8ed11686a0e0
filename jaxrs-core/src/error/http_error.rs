use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Mutex;

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::{Error, Problem};
use crate::Response;
use crate::entity::Lender;
use crate::headers::InvalidHeader;
use crate::util::{BoxError, lock};

/// An error that carries the HTTP response to send. The framework's own errors have this type.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/users")]
/// struct Users;
///
/// #[resource]
/// impl Users {
///     #[get("{id}")]
///     fn name(&self, #[path_param] id: u64) -> Result<&'static str, HttpError> {
///         match id {
///             1 => Ok("Ada"),
///             _ => Err(HttpError::not_found(format!("there is no user {id}"))),
///         }
///     }
/// }
///
/// let error = Users.name(7).unwrap_err();
/// assert_eq!(error.status(), StatusCode::NOT_FOUND);
/// assert_eq!(error.problem().and_then(Problem::detail), Some("there is no user 7"));
/// ```
///
/// The constructors give the response an RFC 9457 [`Problem`] as its body. To send another body,
/// convert a [`Response`]. If that response has an entity, it is sent without going through any
/// error mapper.
///
/// ```
/// use jaxrs::prelude::*;
///
/// let teapot = HttpError::from(Response::new(StatusCode::IM_A_TEAPOT).entity("short and stout"));
/// assert!(teapot.problem().is_none());
/// ```
#[doc(alias = "WebApplicationException")]
pub struct HttpError(Box<Inner>);

struct Inner {
    status: StatusCode,
    headers: HeaderMap,
    content: Content,
    /// The error must stay `UnwindSafe`. Asserting so is fine, because the source is only read.
    source: Option<AssertUnwindSafe<BoxError>>,
    /// The name of the `Limits` setting that the request exceeded.
    limit: Option<&'static str>,
}

enum Content {
    Problem(Problem),
    Response {
        /// The response, with its headers and entity taken out. The lock keeps the error
        /// `UnwindSafe`.
        response: Mutex<Response>,
        entity: Option<Lender>,
        /// If the response is another library's rejection, an equivalent problem for an error
        /// format to use.
        rejection: Option<Problem>,
    },
}

impl HttpError {
    /// An error whose body is a [`Problem`]. The client sees `detail`.
    #[cold]
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Problem::new(status).with_detail(detail).into()
    }

    /// A 400 Bad Request. The client sees `detail`.
    #[doc(alias = "BadRequestException")]
    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }

    /// A 403 Forbidden. The client sees `detail`.
    #[doc(alias = "ForbiddenException")]
    pub fn forbidden(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, detail)
    }

    /// A 404 Not Found. The client sees `detail`.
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

    /// Attaches the underlying cause, which becomes this error's `source()`.
    ///
    /// The cause is logged if the status is 5xx, and a mapper for `HttpError` can inspect it. The
    /// client never sees the cause, and it does not affect which mapper is chosen.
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

    /// Returns the response that is sent for this error if no mapper handles it. A mapper can use
    /// the response as a starting point.
    ///
    /// You can call this more than once, and each call returns the whole response. Text, bytes and
    /// problems are cloned. Any other entity cannot be cloned, so the returned responses share it.
    /// A response can modify or take a shared entity, as a stream's writer must, only after the
    /// other responses are dropped. From then on, further calls return a response without an
    /// entity.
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

    /// Wraps another library's rejection. `problem` says the same as `response`, for an error
    /// format.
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

    /// The error for a request that exceeds the limit `Limits::{setting}`.
    pub(crate) fn past_limit(status: StatusCode, setting: &'static str, detail: String) -> Self {
        let problem = Problem::new(status).with_detail(detail);
        let mut error = Self::from(problem.with_member("limit", setting));
        error.0.limit = Some(setting);
        error
    }

    /// The error for a request that is refused because other requests have used up
    /// `Limits::{setting}`.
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
