use std::ops::{Deref, DerefMut};

use http::Method;

use crate::util::BoxFuture;
use crate::{Error, HttpError, RequestContext, Response};

/// Sees every request before it is matched, and can change where it goes.
#[doc(alias = "PreMatching")]
pub trait PreMatchingFilter: Send + Sync + 'static {
    /// Returns an error, or calls [`abort_with`](RequestContext::abort_with), to stop the request.
    fn filter(
        &self,
        request: &mut PreMatchingContext<'_>,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

/// Sees a request once its method is known. Locators have run by then, so it cannot guard one.
///
/// ```
/// use jaxrs::prelude::*;
///
/// struct Keyed;
///
/// #[provider]
/// #[name_binding(Keyed)]
/// struct RequireKey;
///
/// impl RequestFilter for RequireKey {
///     async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
///         if !request.headers().contains_key("x-api-key") {
///             request.abort_with(Response::new(StatusCode::FORBIDDEN).entity("no key"));
///         }
///         Ok(())
///     }
/// }
/// ```
#[doc(alias = "ContainerRequestFilter")]
pub trait RequestFilter: Send + Sync + 'static {
    /// Returns an error, or calls [`abort_with`](RequestContext::abort_with), to stop the request.
    fn filter(
        &self,
        request: &mut RequestContext,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

/// Sees a response before it is written, whether a method, a filter or a mapper made it.
#[doc(alias = "ContainerResponseFilter")]
pub trait ResponseFilter: Send + Sync + 'static {
    /// Changes the status, headers or entity.
    fn filter(
        &self,
        request: &mut RequestContext,
        response: &mut Response,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

/// A [`RequestContext`] whose method and URI can still change.
#[derive(Debug)]
pub struct PreMatchingContext<'a>(pub(crate) &'a mut RequestContext);

impl PreMatchingContext<'_> {
    /// Replaces the HTTP method.
    pub fn set_method(&mut self, method: Method) {
        self.0.routing.head_mut().method = method;
    }

    /// Replaces the path and query. `uri` is resolved against the base URI, and is a 404 if it
    /// does not lie under it.
    #[doc(alias = "setRequestUri")]
    pub fn set_request_uri(&mut self, uri: &str) -> Result<(), HttpError> {
        self.0.routing.rewrite_uri(uri)
    }

    /// Replaces the base URI, from which links and Locations are made. The path below it stays,
    /// so the same method serves.
    ///
    /// A relative `uri` is resolved against the present base URI. It is a 400 if the result is not
    /// an `http` or `https` URI with a host, or has a user, a query or a fragment.
    ///
    /// To move the start of the path into the base URI, set the request's URI again afterwards:
    ///
    /// ```
    /// use jaxrs::prelude::*;
    ///
    /// /// Serves `/v2/users` as `/users`, with links that start with `/v2/`.
    /// #[provider]
    /// struct Versioned;
    ///
    /// impl PreMatchingFilter for Versioned {
    ///     async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
    ///         if request.uri_info().encoded_path().starts_with("v2/") {
    ///             let uri = request.uri_info().request_uri();
    ///             request.set_base_uri("v2/")?;
    ///             request.set_request_uri(uri.as_str())?;
    ///         }
    ///         Ok(())
    ///     }
    /// }
    /// ```
    pub fn set_base_uri(&mut self, uri: &str) -> Result<(), HttpError> {
        self.0.routing.rebase(uri)
    }
}

impl Deref for PreMatchingContext<'_> {
    type Target = RequestContext;

    fn deref(&self) -> &RequestContext {
        self.0
    }
}

impl DerefMut for PreMatchingContext<'_> {
    fn deref_mut(&mut self) -> &mut RequestContext {
        self.0
    }
}

pub(crate) trait DynPreMatchingFilter: Send + Sync {
    fn run<'a>(
        &'a self,
        request: &'a mut PreMatchingContext<'_>,
    ) -> BoxFuture<'a, Result<(), Error>>;
}

impl<F: PreMatchingFilter> DynPreMatchingFilter for F {
    fn run<'a>(
        &'a self,
        request: &'a mut PreMatchingContext<'_>,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(self.filter(request))
    }
}

pub(crate) trait DynRequestFilter: Send + Sync {
    fn run<'a>(&'a self, request: &'a mut RequestContext) -> BoxFuture<'a, Result<(), Error>>;
}

impl<F: RequestFilter> DynRequestFilter for F {
    fn run<'a>(&'a self, request: &'a mut RequestContext) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(self.filter(request))
    }
}

pub(crate) trait DynResponseFilter: Send + Sync {
    fn run<'a>(
        &'a self,
        request: &'a mut RequestContext,
        response: &'a mut Response,
    ) -> BoxFuture<'a, Result<(), Error>>;
}

impl<F: ResponseFilter> DynResponseFilter for F {
    fn run<'a>(
        &'a self,
        request: &'a mut RequestContext,
        response: &'a mut Response,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(self.filter(request, response))
    }
}
