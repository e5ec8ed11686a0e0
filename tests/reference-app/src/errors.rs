//! Errors and their mappers.

use jaxrs::prelude::*;

use crate::entities::Note;
use crate::filters::Audited;
use crate::interceptors::Wrapped;
use crate::locators::Book;
use crate::print::{opt, text};

#[derive(Debug, thiserror::Error)]
#[error("conflict in {0}")]
pub(crate) struct Conflict(String);

impl Conflict {
    pub(crate) fn new(place: &str) -> Self {
        Self(place.to_owned())
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Quota(String);

#[derive(Debug, thiserror::Error)]
#[error("an error whose mapper fails")]
struct Relay;

#[derive(Debug, thiserror::Error)]
#[error("an error without a mapper")]
struct Unmapped;

#[provider]
struct ConflictMapper;

impl ErrorMapper for ConflictMapper {
    type Error = Conflict;

    async fn to_response(&self, error: &Conflict, _: &RequestContext) -> jaxrs::Result<Response> {
        Ok(text(StatusCode::CONFLICT, error.to_string()))
    }
}

#[provider]
struct QuotaMapper;

impl ErrorMapper for QuotaMapper {
    type Error = Quota;

    async fn to_response(&self, error: &Quota, _: &RequestContext) -> jaxrs::Result<Response> {
        let response = Response::new(StatusCode::TOO_MANY_REQUESTS).header("retry-after", 30);
        Ok(response
            .content_type("application/json")
            .entity(Entity::serde(Note::new(429, error.to_string()))))
    }
}

/// Fails itself, with an error that has a mapper of its own.
#[provider]
struct RelayMapper;

impl ErrorMapper for RelayMapper {
    type Error = Relay;

    async fn to_response(&self, _: &Relay, _: &RequestContext) -> jaxrs::Result<Response> {
        Err(Conflict::new("mapper").into())
    }
}

/// Leaves HTTP errors, the framework's included, as they are unless there is an X-Map header.
#[provider]
struct HttpErrorMapper;

impl ErrorMapper for HttpErrorMapper {
    type Error = HttpError;

    async fn to_response(
        &self,
        error: &HttpError,
        request: &RequestContext,
    ) -> jaxrs::Result<Response> {
        let response = error.to_response();
        if !request.headers().contains_key("x-map") {
            return Ok(response);
        }
        Ok(response
            .content_type("text/plain")
            .entity(format!("mapped {}", error.status().as_u16())))
    }
}

fn error(kind: &str, message: Option<&str>) -> jaxrs::Error {
    match kind {
        "conflict" => Conflict(opt(message)).into(),
        "quota" => Quota(opt(message)).into(),
        "relay" => Relay.into(),
        _ => Unmapped.into(),
    }
}

#[jaxrs::path("errors")]
pub(crate) struct Errors;

#[resource]
#[produces("text/plain")]
impl Errors {
    #[get("raise/{kind}")]
    fn raise(
        &self,
        #[path_param] kind: &str,
        #[query_param] s: Option<&str>,
    ) -> jaxrs::Result<String> {
        Err(error(kind, s))
    }

    #[path("locator/{kind}")]
    fn locator(&self, #[path_param] kind: &str) -> jaxrs::Result<Book> {
        Err(error(kind, Some("locator")))
    }

    #[get("bound/{kind}")]
    #[name_binding(Audited, Wrapped)]
    fn bound(&self, #[path_param] kind: &str) -> jaxrs::Result<String> {
        Err(error(kind, Some("bound")))
    }

    /// An HTTP error that carries an entity only when `s` is given.
    #[get("http/{code}")]
    fn http(
        &self,
        #[path_param] code: StatusCode,
        #[query_param] s: Option<&str>,
    ) -> Result<String, HttpError> {
        Err(match s {
            Some(body) => text(code, body).into(),
            None => Response::new(code).header("x-kept", "yes").into(),
        })
    }
}
