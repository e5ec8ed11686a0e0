use std::sync::Arc;

use http::StatusCode;
use jaxrs_syntax::MediaType;
use serde::{Serialize, Serializer};

use crate::model::{ProviderModel, TypeModel};
use crate::util::cast;
use crate::{Entity, EntityType, Problem, RequestContext};

/// Replaces the RFC 9457 problem in error responses with a body of your own.
///
/// The format applies to every 4xx or 5xx response whose entity is a [`Problem`], whether the
/// problem comes from jaxrs or from your code. It also applies to a rejection from one of axum's
/// extractors, if its body is empty or plain text. The response keeps its headers, such as `Allow`.
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::ErrorFormat;
///
/// #[derive(serde::Serialize)]
/// struct ErrorBody {
///     error_code: u16,
///     message: String,
/// }
///
/// #[provider]
/// struct Legacy;
///
/// impl ErrorFormat for Legacy {
///     type Body = ErrorBody;
///
///     fn body(&self, problem: &Problem, _: &RequestContext) -> ErrorBody {
///         let message = problem.detail().unwrap_or("the server failed").to_owned();
///         ErrorBody { error_code: problem.status().as_u16(), message }
///     }
/// }
/// ```
///
/// The body is written as JSON. If the provider has `#[produces]`, the client chooses among those
/// media types instead. To use a format in only part of the application, give it a name binding.
pub trait ErrorFormat: Send + Sync + 'static {
    /// The type of the error body. If it implements `JsonSchema`, the OpenAPI document shows it.
    type Body: Serialize + Send + Sync + 'static;

    /// Makes the body for `problem`. The problem still has its original status, not the one that
    /// [`status`](Self::status) returns.
    fn body(&self, problem: &Problem, request: &RequestContext) -> Self::Body;

    /// Returns the status to send instead of `status`. By default, the status is unchanged.
    ///
    /// This method is not given the request, so that the OpenAPI document can apply the same
    /// mapping.
    fn status(&self, status: StatusCode) -> StatusCode {
        status
    }
}

pub(crate) trait DynErrorFormat: Send + Sync {
    fn entity_type(&self) -> EntityType;
    fn entity(&self, problem: &Problem, request: &RequestContext) -> Entity;
    fn status(&self, status: StatusCode) -> StatusCode;
}

/// Wraps a body that is itself a `Problem`, so that the format is not applied to it a second time.
struct FormattedProblem(Problem);

impl Serialize for FormattedProblem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<F: ErrorFormat> DynErrorFormat for F {
    fn entity_type(&self) -> EntityType {
        EntityType::serializable::<F::Body>()
    }

    fn entity(&self, problem: &Problem, request: &RequestContext) -> Entity {
        match cast::<Problem, F::Body>(self.body(problem, request)) {
            Ok(problem) => Entity::serde(FormattedProblem(problem)),
            Err(body) => Entity::serde(body),
        }
    }

    fn status(&self, status: StatusCode) -> StatusCode {
        ErrorFormat::status(self, status)
    }
}

/// A registered error format, with the media types that `build()` resolved for it.
pub(crate) struct Format {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) provider: Arc<dyn DynErrorFormat>,
    pub(crate) body_type: TypeModel,
    /// Never empty, and contains no wildcard.
    pub(crate) offers: Vec<(MediaType, u16)>,
}
