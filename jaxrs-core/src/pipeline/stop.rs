//! Requests that do not reach a method.

use http::StatusCode;
use http::header::ALLOW;

use super::filters;
use crate::routing::Refusal;
use crate::{Application, Error, HttpError, RequestContext, Response};

pub(super) enum Stop {
    Refused(Refusal),
    /// By a filter's `abort_with`.
    Aborted(Box<Response>),
    FilterFailed(Error),
    /// A locator failed, or a parameter on the way.
    Failed(Error),
}

impl Stop {
    pub(super) async fn answer(
        mut self,
        app: &Application,
        cx: &mut RequestContext,
    ) -> Result<Response, Error> {
        // Automatic OPTIONS stands in for a method, so a CORS filter gets to answer it first.
        if matches!(self, Self::Refused(Refusal::Options(_))) {
            self = filters::request(app, cx).await.err().unwrap_or(self);
        }
        cx.negotiation.choice = None;
        match self {
            Self::Aborted(response) => Ok(*response),
            Self::Refused(Refusal::Options(allow)) => {
                Ok(Response::new(StatusCode::OK).header(ALLOW, (*allow)?))
            }
            Self::Refused(Refusal::NoMatch(error) | Refusal::Denied(error)) => Err(error.into()),
            Self::Refused(Refusal::WrongType(cause)) => Err(HttpError::not_found(cause).into()),
            Self::FilterFailed(error) | Self::Failed(error) => Err(error),
        }
    }
}
