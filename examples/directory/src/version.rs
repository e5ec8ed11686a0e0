//! ETags and conditional writes, so that a client cannot overwrite a change that it has not seen.

use jaxrs::headers::EntityTag;
use jaxrs::http::header::IF_MATCH;
use jaxrs::{HttpError, RequestContext, StatusCode};

/// Counts the changes to a row.
#[derive(Clone, Copy, Debug, sqlx::Type)]
#[sqlx(transparent)]
pub(crate) struct Version(i64);

/// The version that the row must still have when it is written, if the client sent one in If-Match.
/// It goes into the statement's WHERE clause, since another request may change the row after the
/// preconditions were checked.
#[derive(Clone, Copy)]
pub(crate) struct Guard(pub(crate) Option<Version>);

impl Version {
    pub(crate) fn tag(self) -> EntityTag {
        EntityTag::strong(self.0.to_string())
    }

    /// Checks the request's preconditions against this version, and fails with a 412 if they do not
    /// hold.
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
    /// The error for a write that found no matching row.
    pub(crate) fn no_row_error(self) -> HttpError {
        match self.0 {
            Some(_) => HttpError::new(
                StatusCode::PRECONDITION_FAILED,
                "the resource has just changed",
            ),
            None => HttpError::not_found("the resource has just been deleted"),
        }
    }
}
