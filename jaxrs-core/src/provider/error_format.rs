use std::sync::Arc;

use http::StatusCode;
use jaxrs_syntax::MediaType;
use serde::{Serialize, Serializer};

use crate::model::{ProviderModel, TypeModel};
use crate::util::cast;
use crate::{Entity, EntityType, Problem, RequestContext};

/// Gives every error a body of your own, in place of an RFC 9457 problem.
///
/// It shapes each 4xx or 5xx whose entity is a [`Problem`], whatever made it, and the plain
/// rejections of axum's extractors. The response keeps its headers, such as Allow.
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
/// The body is written as JSON, or as the client's choice of the provider's `#[produces]`. A name
/// binding limits a format to part of the application.
pub trait ErrorFormat: Send + Sync + 'static {
    /// What is sent. If it implements `JsonSchema`, the OpenAPI document shows it.
    type Body: Serialize + Send + Sync + 'static;

    /// The body for `problem`, whose status is the one that [`status`](Self::status) is given.
    fn body(&self, problem: &Problem, request: &RequestContext) -> Self::Body;

    /// The status to send in place of `status`. It sees nothing else, so that the OpenAPI document
    /// can apply it too.
    fn status(&self, status: StatusCode) -> StatusCode {
        status
    }
}

pub(crate) trait DynErrorFormat: Send + Sync {
    fn entity_type(&self) -> EntityType;
    fn entity(&self, problem: &Problem, request: &RequestContext) -> Entity;
    fn status(&self, status: StatusCode) -> StatusCode;
}

/// A body that is a problem again, in a type of its own so that it is not formatted twice.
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

/// An error format, as `build()` has settled it.
pub(crate) struct Format {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) provider: Arc<dyn DynErrorFormat>,
    pub(crate) body_type: TypeModel,
    /// Never empty, and each is concrete.
    pub(crate) offers: Vec<(MediaType, u16)>,
}
