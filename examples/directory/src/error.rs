//! The application's errors, and the responses that they become.

use jaxrs::context::MatchError;
use jaxrs::{ErrorResponse, HttpError};

use crate::db::is_busy;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// `ErrorResponse` turns each variant into a response. The message of a 5xx is logged, and is not
/// sent to the client. A variant without `#[status]` uses the response of the error that it wraps.
#[derive(Debug, thiserror::Error, ErrorResponse)]
pub(crate) enum Error {
    #[error("the database is busy")]
    #[status(503)]
    Busy(#[source] sqlx::Error),

    #[error("the database failed")]
    #[status(500)]
    Database(#[source] sqlx::Error),

    #[error("the request was refused")]
    Refused(#[from] HttpError),

    #[error("the body holds a bad reference")]
    Reference(#[from] MatchError),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        if is_busy(&error) {
            Self::Busy(error)
        } else {
            Self::Database(error)
        }
    }
}
