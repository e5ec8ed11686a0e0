//! The error responses for a parameter that is missing or invalid.

use std::fmt::Display;

use http::StatusCode;

use super::{Failure, Source};
use crate::model::ParamSource;
use crate::util::excerpt;
use crate::{Error, HttpError, Problem, RequestContext};

impl Source {
    fn problem(&self, status: StatusCode, what: &str) -> Error {
        self.refusal(status, what).into()
    }

    fn refusal(&self, status: StatusCode, what: &str) -> HttpError {
        let problem = Problem::new(status)
            .with_detail(format!(
                "the {} parameter `{}` {what}",
                self.kind, self.name
            ))
            .with_member("parameter", self.name)
            .with_member("in", self.kind.to_string());
        problem.into()
    }

    #[cold]
    pub(super) fn missing(&self, cx: &RequestContext) -> Error {
        match self.kind {
            ParamSource::Path if cx.routing.variables().any(|(name, _)| name == self.name) => {
                self.problem(StatusCode::NOT_FOUND, "is empty")
            }
            // The route has no such variable, so this is the application's mistake, not the
            // client's.
            ParamSource::Path => format!(
                "the route has no value for the path parameter `{}`",
                self.name
            )
            .into(),
            _ => self.problem(StatusCode::BAD_REQUEST, "is required"),
        }
    }

    #[cold]
    pub(super) fn malformed(&self, cause: impl Display) -> Error {
        self.problem(StatusCode::BAD_REQUEST, &format!("is malformed: {cause}"))
    }

    /// The error for a value that breaks a rule. It is a 400 for every source, even the path,
    /// because the route has been found.
    #[cold]
    pub(super) fn broken(&self, breach: &str) -> Error {
        self.problem(StatusCode::BAD_REQUEST, breach)
    }

    #[cold]
    pub(super) fn invalid(&self, cx: &RequestContext, text: &str, failure: Failure) -> Error {
        let status = match self.kind {
            ParamSource::Path => StatusCode::NOT_FOUND,
            ParamSource::Query | ParamSource::Matrix if !cx.settings().bad_query_is_bad_request => {
                StatusCode::NOT_FOUND
            }
            _ => StatusCode::BAD_REQUEST,
        };
        let refusal = |cause: &str| {
            let what = format!("cannot be `{}`: {}", excerpt(text), excerpt(cause));
            self.refusal(status, &what)
        };
        match failure {
            Failure::Own(error) => error,
            Failure::Invalid(cause) => refusal(&cause).into(),
            Failure::Caused(cause) => refusal(&cause.to_string()).with_source(cause).into(),
        }
    }
}
