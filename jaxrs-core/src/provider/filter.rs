use std::ops::{Deref, DerefMut};

use http::Method;

use crate::util::BoxFuture;
use crate::{Error, HttpError, RequestContext, Response};

/// A filter that runs on every request before routing, and so can change which method serves it.
///
/// Pre-matching filters run first of all providers, before the authenticators.
///
/// ```
/// use jaxrs::prelude::*;
///
/// /// Lets a client that can only send POST ask for another method.
/// #[provider]
/// struct MethodOverride;
///
/// impl PreMatchingFilter for MethodOverride {
///     async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
///         if request.method() == Method::POST
///             && let Some(name) = request.header("x-http-method-override")
///         {
///             let method = name.parse().map_err(|_| HttpError::bad_request("invalid method"))?;
///             request.set_method(method);
///         }
///         Ok(())
///     }
/// }
/// ```
#[doc(alias = "PreMatching")]
pub trait PreMatchingFilter: Send + Sync + 'static {
    /// Inspects or changes the request. To stop the request, return an error or call
    /// [`abort_with`](RequestContext::abort_with).
    fn filter(
        &self,
        request: &mut PreMatchingContext<'_>,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

/// A filter that runs after routing has chosen the resource method, and before the method is
/// called.
///
/// The locators on the route have already run by then, so a request filter cannot guard a locator.
///
/// A filter without a name binding applies to every method. The filter below applies only to
/// methods marked `#[name_binding(Keyed)]`:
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
    /// Inspects or changes the request. To stop the request, return an error or call
    /// [`abort_with`](RequestContext::abort_with).
    fn filter(
        &self,
        request: &mut RequestContext,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

/// A filter that can change a response before it is written. It runs whether the response came from
/// a method, a filter or an error mapper.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[provider]
/// struct NoSniff;
///
/// impl ResponseFilter for NoSniff {
///     async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
///         response.headers_mut().insert("x-content-type-options", "nosniff".parse()?);
///         Ok(())
///     }
/// }
/// ```
#[doc(alias = "ContainerResponseFilter")]
pub trait ResponseFilter: Send + Sync + 'static {
    /// Inspects or changes the response's status, headers or entity.
    fn filter(
        &self,
        request: &mut RequestContext,
        response: &mut Response,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

/// The request as a [`PreMatchingFilter`] sees it. It dereferences to [`RequestContext`], and adds
/// setters for the HTTP method and the URI.
///
/// ```
/// use jaxrs::prelude::*;
///
/// /// Serves `/people/..` from the resource at `/users/..`.
/// #[provider]
/// struct OldPaths;
///
/// impl PreMatchingFilter for OldPaths {
///     async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
///         if let Some(rest) = request.uri_info().encoded_path().strip_prefix("people/") {
///             let uri = request.uri_info().request_uri();
///             let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
///             request.set_request_uri(&format!("users/{rest}{query}"))?;
///         }
///         Ok(())
///     }
/// }
/// ```
#[derive(Debug)]
pub struct PreMatchingContext<'a>(pub(crate) &'a mut RequestContext);

impl PreMatchingContext<'_> {
    /// Replaces the HTTP method.
    pub fn set_method(&mut self, method: Method) {
        self.0.routing.head_mut().method = method;
    }

    /// Replaces the request's path and query. A relative `uri` is resolved against the base URI.
    /// Returns a 404 error if the result is not under the base URI.
    #[doc(alias = "setRequestUri")]
    pub fn set_request_uri(&mut self, uri: &str) -> Result<(), HttpError> {
        self.0.routing.rewrite_uri(uri)
    }

    /// Replaces the base URI, which is the start of links and `Location` headers. The path below
    /// the base URI does not change, so the same method serves the request.
    ///
    /// A relative `uri` is resolved against the current base URI. The result must be an `http` or
    /// `https` URI that has a host, and no user, query or fragment. Otherwise this method returns a
    /// 400 error.
    ///
    /// To move the first part of the path into the base URI, set the request URI again afterwards:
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
