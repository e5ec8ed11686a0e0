//! Entity tags, and writes that cannot overwrite a change that the client has not seen.

use jaxrs::headers::EntityTag;
use jaxrs::http::header::IF_MATCH;
use jaxrs::{HttpError, RequestContext, StatusCode};

/// Counts the changes to a row.
#[derive(Clone, Copy, Debug, sqlx::Type)]
#[sqlx(transparent)]
pub(crate) struct Version(i64);

/// The version that a write must still find, if the client asked for one. It goes into the
/// statement's WHERE, since another request may change the row after it has been checked here.
#[derive(Clone, Copy)]
pub(crate) struct Guard(pub(crate) Option<Version>);

impl Version {
    pub(crate) fn tag(self) -> EntityTag {
        EntityTag::strong(self.0.to_string())
    }

    /// A 412 if the request's preconditions do not hold for this version.
    pub(crate) fn guard(self, request: &RequestContext) -> Result<Guard, HttpError> {
        request.evaluate_preconditions(self.tag())?;
        let names_a_tag = request
            .headers()
            .get(IF_MATCH)
            .is_some_and(|tags| tags != "*");
        Ok(Guard(names_a_tag.then_some(self)))
    }
}

impl Guard {
    /// Why a write has found no row.
    pub(crate) fn missed(self) -> HttpError {
        match self.0 {
            Some(_) => HttpError::new(
                StatusCode::PRECONDITION_FAILED,
                "the resource has just changed",
            ),
            None => HttpError::not_found("the resource has just been deleted"),
        }
    }
}
