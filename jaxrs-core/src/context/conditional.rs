//! Preconditions (RFC 9110 §13).

use std::sync::atomic::Ordering::Relaxed;

use http::header::{CONTENT_LANGUAGE, CONTENT_LENGTH, CONTENT_TYPE, ETAG};
use http::{Method, StatusCode};

use super::RequestContext;
use crate::headers::{Precondition, Selected, Validators, add_vary};
use crate::{HttpError, Response};

impl RequestContext {
    /// Checks the request's `If-*` headers against the resource's current ETag or modification
    /// time.
    ///
    /// Returns `Ok` if the method should go on. Otherwise the error is the 304 or 412 response to
    /// send, so you can simply use `?`.
    ///
    /// The 304 does not have the `Cache-Control`, `Expires` or `Vary` headers that the method would
    /// have set on its 200. For a GET that sets them, use [`Response::conditional`] instead.
    ///
    /// ```
    /// # use jaxrs::prelude::*;
    /// # use jaxrs::headers::EntityTag;
    /// # struct Note;
    /// #[resource]
    /// impl Note {
    ///     #[get]
    ///     fn show(&self, #[context] request: &RequestContext) -> Result<Response<String>, HttpError> {
    ///         let tag = EntityTag::strong("v1");
    ///         request.evaluate_preconditions(&tag)?;
    ///         Ok(Response::ok("the note").etag(tag))
    ///     }
    /// }
    /// ```
    #[doc(alias = "evaluatePreconditions")]
    pub fn evaluate_preconditions(&self, current: impl Into<Validators>) -> Result<(), HttpError> {
        let current: Validators = current.into();
        self.negotiation
            .has_evaluated_preconditions
            .store(true, Relaxed);
        let (selected, has_alternatives) = self.expected_representation();
        if self.is_modified(&current, &selected)? {
            return Ok(());
        }
        let mut response = Response::new(StatusCode::NOT_MODIFIED);
        current.write_to(response.headers_mut());
        self.echo_etag(&current, &selected, &mut response);
        if has_alternatives {
            add_vary(response.headers_mut(), "Accept");
        }
        Err(response.into())
    }

    pub(crate) fn has_evaluated_preconditions(&self) -> bool {
        self.negotiation.has_evaluated_preconditions.load(Relaxed)
    }

    /// Checks the preconditions of a GET or HEAD against a successful response's own ETag and
    /// Last-Modified. Turns the response into a 304 if the client's copy is current.
    pub(crate) fn revalidate(&self, response: &mut Response) -> Result<(), HttpError> {
        let is_read = matches!(*self.method(), Method::GET | Method::HEAD);
        let (current, selected) = (
            Validators::of_response(response.headers()),
            Selected::default(),
        );
        if !is_read || !response.status().is_success() || self.is_modified(&current, &selected)? {
            return Ok(());
        }
        response.set_status(StatusCode::NOT_MODIFIED);
        *response.entity_mut() = None;
        for name in [CONTENT_LANGUAGE, CONTENT_LENGTH, CONTENT_TYPE] {
            response.headers_mut().remove(name);
        }
        self.echo_etag(&current, &selected, response);
        Ok(())
    }

    /// Returns `true` to serve the request, `false` for a 304, and an error for a 412.
    fn is_modified(&self, current: &Validators, selected: &Selected) -> Result<bool, HttpError> {
        match current.evaluate(self.method(), self.headers(), selected)? {
            Precondition::Proceed => Ok(true),
            Precondition::NotModified => Ok(false),
            Precondition::Failed(header) => {
                let detail = format!("the resource as it is now does not meet the {header} header");
                Err(HttpError::new(StatusCode::PRECONDITION_FAILED, detail))
            }
        }
    }

    fn echo_etag(&self, current: &Validators, selected: &Selected, not_modified: &mut Response) {
        if let Some(etag) = current.echo_etag(self.headers(), selected) {
            not_modified.headers_mut().insert(ETAG, etag);
        }
    }
}
