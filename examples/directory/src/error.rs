//! What can go wrong, and what the client is told.

use jaxrs::context::MatchError;
use jaxrs::{ErrorResponse, HttpError};

use crate::db::is_busy;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A 5xx is logged, and keeps its message from the client. A variant with no status leaves the
/// response to its source.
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
