use std::error::Error as StdError;
use std::sync::Arc;

use crate::model::{ProviderModel, TypeModel};
use crate::util::BoxFuture;
use crate::{Error, RequestContext, Response};

/// Turns an error into a response, from whichever stage it comes.
///
/// The mapper for the error's own type is tried first, then those for each `source()` in turn.
/// An error is mapped once: if the mapper or its response fails, the answer is a plain 500.
/// A name binding limits a mapper to part of the application.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[provider]
/// struct BadNumber;
///
/// impl ErrorMapper for BadNumber {
///     type Error = std::num::ParseIntError;
///
///     async fn to_response(&self, error: &Self::Error, _: &RequestContext) -> jaxrs::Result<Response> {
///         Ok(Problem::new(StatusCode::BAD_REQUEST).with_detail(error.to_string()).into())
///     }
/// }
/// ```
#[doc(alias = "ExceptionMapper")]
pub trait ErrorMapper: Send + Sync + 'static {
    /// What it maps. [`HttpError`](crate::HttpError) covers the framework's own errors, and
    /// [`jaxrs::Error`](crate::Error) all that no other mapper takes, except panics.
    type Error: Mappable;

    /// Makes the response, which passes through the response filters.
    #[doc(alias = "toResponse")]
    fn to_response(
        &self,
        error: &Self::Error,
        request: &RequestContext,
    ) -> impl Future<Output = Result<Response, Error>> + Send;
}

/// What an [`ErrorMapper`] can map: any `std::error::Error`, or [`jaxrs::Error`](crate::Error).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an error type, so it cannot be mapped",
    label = "it does not implement `std::error::Error`",
    note = "implement `std::error::Error` for it, or write `type Error = jaxrs::Error` to map every error"
)]
pub trait Mappable: Send + Sync + 'static {
    /// `link` is one error of `whole`'s chain; `None` asks for a catch-all.
    #[doc(hidden)]
    fn pick<'a>(whole: &'a Error, link: Option<&'a (dyn StdError + 'static)>) -> Option<&'a Self>;
}

#[diagnostic::do_not_recommend]
impl<E: StdError + Send + Sync + 'static> Mappable for E {
    fn pick<'a>(_: &'a Error, link: Option<&'a (dyn StdError + 'static)>) -> Option<&'a Self> {
        link?.downcast_ref()
    }
}

#[diagnostic::do_not_recommend]
impl Mappable for Error {
    fn pick<'a>(whole: &'a Error, link: Option<&'a (dyn StdError + 'static)>) -> Option<&'a Self> {
        link.is_none().then_some(whole)
    }
}

/// A registered mapper.
pub(crate) struct Mapper {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) provider: Arc<dyn DynErrorMapper>,
    /// The provider's name bindings, unless it is also a filter or interceptor. Release 0.1.0 gave
    /// the bindings of such a provider to those contracts alone.
    pub(crate) bindings: Vec<TypeModel>,
}

pub(crate) trait DynErrorMapper: Send + Sync {
    fn error_type(&self) -> TypeModel;

    fn try_map<'a>(
        &'a self,
        whole: &'a Error,
        link: Option<&'a (dyn StdError + 'static)>,
        request: &'a RequestContext,
    ) -> Option<BoxFuture<'a, Result<Response, Error>>>;
}

impl<M: ErrorMapper> DynErrorMapper for M {
    fn error_type(&self) -> TypeModel {
        TypeModel::of::<M::Error>()
    }

    fn try_map<'a>(
        &'a self,
        whole: &'a Error,
        link: Option<&'a (dyn StdError + 'static)>,
        request: &'a RequestContext,
    ) -> Option<BoxFuture<'a, Result<Response, Error>>> {
        let error = M::Error::pick(whole, link)?;
        Some(Box::pin(
            async move { self.to_response(error, request).await },
        ))
    }
}
