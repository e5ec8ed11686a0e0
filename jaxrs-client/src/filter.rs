use jaxrs_core::Error;

use crate::{BoxFuture, ClientRequest, ClientResponse};

/// Runs before a request's entity is written and the request is sent.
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
    /// Changes the request or [answers it](ClientRequest::abort_with). An error ends the call.
    fn filter(&self, request: &mut ClientRequest)
    -> impl Future<Output = Result<(), Error>> + Send;
}

/// Runs once a response's head has arrived, whatever its status, before its entity is read.
pub trait ClientResponseFilter: Send + Sync + 'static {
    /// Looks at the response or changes it. An error ends the call.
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
