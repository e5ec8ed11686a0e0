//! An application as a tower `Service`.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use http::{Extensions, Request, Response, Uri};
use jaxrs_core::Application;
use jaxrs_core::body::Body;
use jaxrs_core::spi::{self, Arrival};
use tower_service::Service;

use crate::sealed::Sealed;

/// Adds [`into_service`](Self::into_service) to [`Application`]. The prelude imports this trait.
pub trait ApplicationExt: Sealed {
    /// Turns the application into a tower `Service`, to wrap it in layers or to run it on another
    /// server.
    ///
    /// ```no_run
    /// use jaxrs::prelude::*;
    /// use tower::ServiceBuilder;
    ///
    /// # async fn run(app: Application, listener: tokio::net::TcpListener) -> std::io::Result<()> {
    /// let service = ServiceBuilder::new().concurrency_limit(512).service(app.into_service());
    /// jaxrs::serve(listener, service).await
    /// # }
    /// ```
    fn into_service(self) -> ApplicationService;
}

impl Sealed for Application {}

impl ApplicationExt for Application {
    fn into_service(self) -> ApplicationService {
        ApplicationService(self)
    }
}

/// An [`Application`] as a tower `Service`, made by [`into_service`](ApplicationExt::into_service).
///
/// It accepts any body type and is always ready. It never fails, since every error becomes a
/// response.
#[derive(Clone, Debug)]
pub struct ApplicationService(Application);

impl<B> Service<Request<B>> for ApplicationService
where
    B: http_body::Body + Send + 'static,
    B::Error: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    type Response = Response<Body>;
    type Error = Infallible;
    type Future = ServiceFuture;

    #[inline]
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    #[inline]
    fn call(&mut self, request: Request<B>) -> ServiceFuture {
        ServiceFuture(spi::handle(
            &self.0,
            request.map(Body::new),
            Arrival::layered(original_uri, None),
        ))
    }
}

/// The request's URI as it was before an axum router stripped a prefix from it.
#[cfg(feature = "axum-08")]
pub(crate) fn original_uri(extensions: &Extensions) -> Option<&Uri> {
    extensions
        .get::<axum::extract::OriginalUri>()
        .map(|original| &original.0)
}

#[cfg(not(feature = "axum-08"))]
fn original_uri(_: &Extensions) -> Option<&Uri> {
    None
}

/// The response future of an [`ApplicationService`].
#[derive(Debug)]
#[must_use = "a request is not served until its future is awaited"]
pub struct ServiceFuture(spi::ResponseFuture);

impl Future for ServiceFuture {
    type Output = Result<Response<Body>, Infallible>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        Pin::new(&mut self.0).poll(cx).map(Ok)
    }
}
