//! What can go wrong, and RealWorld's way to say so: `{"errors": {"email": ["is invalid"]}}`.

use std::collections::BTreeMap;

use jaxrs::prelude::*;
use jaxrs::provider::ErrorFormat;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error, ErrorResponse)]
pub(crate) enum Error {
    #[error("invalid")]
    #[status(401, field = "credentials")]
    WrongCredentials,
    #[error("forbidden")]
    #[status(403, field = "article")]
    NotYourArticle,
    #[error("forbidden")]
    #[status(403, field = "comment")]
    NotYourComment,
    #[error("not found")]
    #[status(404, field = "article")]
    NoArticle,
    #[error("not found")]
    #[status(404, field = "comment")]
    NoComment,
    #[error("not found")]
    #[status(404, field = "profile")]
    NoProfile,
    #[error("has already been taken")]
    #[status(409, field = "email")]
    EmailTaken,
    #[error("has already been taken")]
    #[status(409, field = "username")]
    UsernameTaken,
    #[error("can't contain the character NUL")]
    #[status(422)]
    Nul,
    #[error("the database is busy")]
    #[status(503)]
    Busy(#[source] sqlx::Error),
    #[error("the server failed")]
    #[status(500)]
    Internal(#[from] anyhow::Error),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        match error.as_database_error() {
            Some(e) if e.is_unique_violation() && e.message().contains("email") => Self::EmailTaken,
            Some(e) if e.is_unique_violation() && e.message().contains("username") => {
                Self::UsernameTaken
            }
            // Only articles are ever deleted: another request has just done so.
            Some(e) if e.is_foreign_key_violation() => Self::NoArticle,
            Some(e) if e.code().as_deref() == Some(POSTGRES_BAD_CHARACTER) => Self::Nul,
            Some(e) if e.code().is_some_and(|code| BUSY.contains(&&*code)) => Self::Busy(error),
            None if matches!(error, sqlx::Error::PoolTimedOut) => Self::Busy(error),
            _ => Self::Internal(error.into()),
        }
    }
}

const POSTGRES_BAD_CHARACTER: &str = "22021";
/// SQLite is locked, SQLite is recovering from a crash, PostgreSQL has broken a deadlock.
const BUSY: [&str; 3] = ["5", "261", "40P01"];

/// What is wrong, by field.
#[derive(serde::Serialize, schemars::JsonSchema)]
struct Errors {
    errors: BTreeMap<String, Vec<String>>,
}

#[provider]
struct ConduitErrors;

impl ErrorFormat for ConduitErrors {
    type Body = Errors;

    fn body(&self, problem: &Problem, request: &RequestContext) -> Errors {
        let mut errors = BTreeMap::<String, Vec<String>>::new();
        let mut add = |field: &str, message: &str| {
            // `user.email` is reported as `email`.
            let field = field.split_once('.').map_or(field, |(_, inner)| inner);
            errors.entry(field.into()).or_default().push(message.into());
        };
        let has_token = request.header("authorization").is_some();
        match problem.status() {
            _ if problem.violations().next().is_some() => {
                problem
                    .violations()
                    .for_each(|v| add(v.field(), v.message()));
            }
            StatusCode::UNAUTHORIZED if has_token => add("token", "is invalid"),
            StatusCode::UNAUTHORIZED => add("token", "is missing"),
            _ => add("body", problem.detail().or(problem.title()).unwrap_or("")),
        }
        Errors { errors }
    }

    fn status(&self, status: StatusCode) -> StatusCode {
        match status {
            StatusCode::BAD_REQUEST => StatusCode::UNPROCESSABLE_ENTITY,
            other => other,
        }
    }
}
