//! Requests that do not reach a method.

use http::StatusCode;

use super::filters;
use crate::routing::Refusal;
use crate::{Application, Error, HttpError, RequestContext, Response};

/// Why a request did not reach its method.
pub(super) enum Stop {
    /// Matching found no method, or the caller may not use it.
    Refused(Refusal),
    /// A filter called `abort_with`.
    Aborted(Box<Response>),
    /// A filter or an authenticator returned an error.
    FilterFailed(Error),
    /// A locator failed, or the arguments of a locator or of a per-request root could not be made.
    Failed(Error),
}

impl Stop {
    pub(super) async fn answer(
        mut self,
        app: &Application,
        cx: &mut RequestContext,
    ) -> Result<Response, Error> {
        // The automatic OPTIONS response takes the place of a method, so the request filters run
        // first. That lets a CORS filter answer a preflight.
        if matches!(self, Self::Refused(Refusal::Options(_))) {
            self = filters::request(app, cx).await.err().unwrap_or(self);
        }
        cx.negotiation.choice = None;
        match self {
            Self::Aborted(response) => Ok(*response),
            Self::Refused(Refusal::Options(headers)) => {
                let mut response = Response::new(StatusCode::OK);
                *response.headers_mut() = (*headers)?;
                Ok(response)
            }
            Self::Refused(Refusal::NoMatch(error) | Refusal::Denied(error)) => Err(error.into()),
            Self::Refused(Refusal::WrongType(cause)) => Err(HttpError::not_found(cause).into()),
            Self::FilterFailed(error) | Self::Failed(error) => Err(error),
        }
    }
}
