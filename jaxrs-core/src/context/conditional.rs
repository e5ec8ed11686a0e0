//! Preconditions and variants.

use std::sync::atomic::Ordering;

use http::StatusCode;
use http::header::ETAG;

use super::RequestContext;
use crate::headers::{Precondition, Validators, Variant, select_variant, varying_headers};
use crate::{HttpError, Response};

impl RequestContext {
    /// Holds the request's `If-*` headers against the resource as it is now. The error is the
    /// 304 or 412 to answer with, so `?` does the right thing.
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
        match current.evaluate(self.method(), self.headers())? {
            Precondition::Proceed => Ok(()),
            Precondition::NotModified => {
                let mut response = Response::new(StatusCode::NOT_MODIFIED);
                current.write_to(response.headers_mut());
                if let Some(as_sent) = current.echo_etag(self.headers()) {
                    response.headers_mut().insert(ETAG, as_sent);
                }
                Err(response.into())
            }
            Precondition::Failed(header) => {
                let detail = format!("the resource as it is now does not meet the {header} header");
                Err(HttpError::new(StatusCode::PRECONDITION_FAILED, detail))
            }
        }
    }

    /// The variant that best fits the Accept, Accept-Language and Accept-Encoding headers, if any
    /// is acceptable. The response's Vary header will name those that mattered.
    #[doc(alias = "selectVariant")]
    pub fn select_variant<'v>(
        &self,
        variants: &'v [Variant],
    ) -> Result<Option<&'v Variant>, HttpError> {
        let accept = self.accept()?;
        self.varying
            .fetch_or(varying_headers(variants), Ordering::Relaxed);
        Ok(select_variant(variants, &accept, self.headers())?)
    }
}
