use jaxrs_core::Error;

use crate::{BoxFuture, ClientRequest, ClientResponse};

/// Inspects or changes every request that a client sends, for example to add credentials. It runs
/// before the request's entity is written.
///
/// ```
/// use jaxrs::client::{Client, ClientRequest, ClientRequestFilter};
///
/// struct ApiKey(String);
///
/// impl ClientRequestFilter for ApiKey {
///     async fn filter(&self, request: &mut ClientRequest) -> jaxrs::Result<()> {
///         request.headers_mut().insert("x-api-key", self.0.parse()?);
///         Ok(())
///     }
/// }
///
/// let client = Client::builder().request_filter(ApiKey("secret".into())).build()?;
/// # Ok::<(), jaxrs::client::ClientError>(())
/// ```
pub trait ClientRequestFilter: Send + Sync + 'static {
    /// Changes the request, or [answers it](ClientRequest::abort_with) without sending it.
    /// Returning an error fails the call.
    fn filter(&self, request: &mut ClientRequest)
    -> impl Future<Output = Result<(), Error>> + Send;
}

/// Inspects or changes every response that a client receives, for example to log it. It runs for
/// any status, once the head has arrived and before the entity is read.
///
/// ```
/// use jaxrs::client::{Client, ClientRequest, ClientResponse, ClientResponseFilter};
///
/// struct WarnOfSunset;
///
/// impl ClientResponseFilter for WarnOfSunset {
///     async fn filter(&self, request: &ClientRequest, response: &mut ClientResponse) -> jaxrs::Result<()> {
///         if let Some(date) = response.headers().get("sunset") {
///             eprintln!("{} will be removed on {date:?}", request.uri().path());
///         }
///         Ok(())
///     }
/// }
///
/// let client = Client::builder().response_filter(WarnOfSunset).build()?;
/// # Ok::<(), jaxrs::client::ClientError>(())
/// ```
pub trait ClientResponseFilter: Send + Sync + 'static {
    /// Inspects or changes the response. Returning an error fails the call.
    fn filter(
        &self,
        request: &ClientRequest,
        response: &mut ClientResponse,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

pub(crate) trait DynRequestFilter: Send + Sync {
    fn run<'a>(&'a self, request: &'a mut ClientRequest) -> BoxFuture<'a, Result<(), Error>>;
}

impl<F: ClientRequestFilter> DynRequestFilter for F {
    fn run<'a>(&'a self, request: &'a mut ClientRequest) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(self.filter(request))
    }
}

pub(crate) trait DynResponseFilter: Send + Sync {
    fn run<'a>(
        &'a self,
        request: &'a ClientRequest,
        response: &'a mut ClientResponse,
    ) -> BoxFuture<'a, Result<(), Error>>;
}

impl<F: ClientResponseFilter> DynResponseFilter for F {
    fn run<'a>(
        &'a self,
        request: &'a ClientRequest,
        response: &'a mut ClientResponse,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(self.filter(request, response))
    }
}
