use std::error::Error as StdError;
use std::sync::Arc;

use crate::model::{ProviderModel, TypeModel};
use crate::util::BoxFuture;
use crate::{Error, RequestContext, Response};

/// Turns errors of one type into responses. The error can come from any stage: a method, a filter,
/// a reader and so on.
///
/// jaxrs first looks for a mapper for the error's own type, and then for each error in its
/// `source()` chain. A request's error is mapped only once: if the mapper fails, or its response
/// does, the client gets a plain 500. To use a mapper in only part of the application, give it a
/// name binding.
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
    /// The error type to map.
    ///
    /// Use [`HttpError`](crate::HttpError) to map the framework's own errors. Use
    /// [`jaxrs::Error`](crate::Error) for a catch-all, which gets the errors that no other mapper
    /// handles, except panics.
    ///
    /// A status from [`ErrorResponse`](crate::ErrorResponse) wins over the catch-all, and no mapper
    /// sees an `HttpError` that was made from a `Response` with an entity.
    type Error: Mappable;

    /// Makes the response for `error`. The response then passes through the response filters.
    #[doc(alias = "toResponse")]
    fn to_response(
        &self,
        error: &Self::Error,
        request: &RequestContext,
    ) -> impl Future<Output = Result<Response, Error>> + Send;
}

/// The types that an [`ErrorMapper`] can map: any `std::error::Error`, and
/// [`jaxrs::Error`](crate::Error).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an error type, so an `ErrorMapper` cannot handle it",
    label = "it does not implement `std::error::Error`",
    note = "implement `std::error::Error` for it, or write `type Error = jaxrs::Error` to map every error"
)]
pub trait Mappable: Send + Sync + 'static {
    /// Returns the error to map, if this type matches. `link` is one error in the `source()` chain
    /// of `whole`. If `link` is `None`, only the catch-all matches.
    #[doc(hidden)]
    fn pick<'a>(whole: &'a Error, link: Option<&'a (dyn StdError + 'static)>) -> Option<&'a Self>;
}

#[diagnostic::do_not_recommend]
impl<E: StdError + Send + Sync + 'static> Mappable for E {
    #[doc(hidden)]
    fn pick<'a>(_: &'a Error, link: Option<&'a (dyn StdError + 'static)>) -> Option<&'a Self> {
        link?.downcast_ref()
    }
}

#[diagnostic::do_not_recommend]
impl Mappable for Error {
    #[doc(hidden)]
    fn pick<'a>(whole: &'a Error, link: Option<&'a (dyn StdError + 'static)>) -> Option<&'a Self> {
        link.is_none().then_some(whole)
    }
}

/// A registered mapper.
pub(crate) struct Mapper {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) provider: Arc<dyn DynErrorMapper>,
    /// The provider's name bindings. Empty if the provider is also a filter or an interceptor: in
    /// release 0.1.0 the bindings of such a provider did not limit its mapper, and that must not
    /// change.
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
