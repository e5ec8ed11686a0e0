//! The kinds of service that the server accepts, and how it passes a request to each.

use std::{convert::Infallible, future::poll_fn, io, pin::Pin, sync::Arc};

use http::{Request, Response};
use jaxrs_core::{
    Application, Limits,
    body::Body,
    spi::{self, Arrival, Connection},
};
use tower_service::Service;

use self::sealed::{Direct, Sealed, Tower};
use super::{
    BoxError, BoxFuture,
    accept::{self, Config},
};

/// Something that [`serve`](super::serve) can serve: an [`Application`], or a cloneable tower
/// service such as an axum `Router`.
///
/// With the `axum-08` feature, a tower service finds the client's address in the request's
/// `ConnectInfo<SocketAddr>`. If the service fails, the error is logged and the client gets a 500.
///
/// The trait is sealed. `M` is a marker that keeps the two implementations from overlapping, and
/// the compiler always infers it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be served",
    note = "pass a built `Application`, an axum `Router` that has been given its state, or a \
            cloneable tower service that takes `http::Request<jaxrs::body::Body>`"
)]
pub trait Servable<M>: Sealed<M> + Send + 'static {}

#[diagnostic::do_not_recommend]
impl<M, S: Sealed<M> + Send + 'static> Servable<M> for S {}

mod sealed {
    use super::*;

    pub trait Sealed<M> {
        fn limits(&self) -> Limits;

        fn start(self, config: Config) -> BoxFuture<io::Result<()>>;
    }

    #[derive(Debug)]
    pub enum Direct {}

    #[derive(Debug)]
    pub enum Tower {}
}

impl Sealed<Direct> for Application {
    fn limits(&self) -> Limits {
        Application::limits(self).clone()
    }

    fn start(self, config: Config) -> BoxFuture<io::Result<()>> {
        Box::pin(accept::run(
            config,
            move |request: Request<Body>, connection| {
                let mut future = spi::handle(&self, request, Arrival::direct(connection));
                // Not an async block, which would store the future twice and so double its size.
                poll_fn(move |cx| Pin::new(&mut future).poll(cx).map(Ok::<_, Infallible>))
            },
        ))
    }
}

impl<S, B> Sealed<Tower> for S
where
    S: Service<Request<Body>, Response = Response<B>> + Clone + Send + 'static,
    S::Future: Send,
    S::Error: Into<BoxError>,
    B: http_body::Body<Data: Send, Error: Into<BoxError>> + Send + 'static,
{
    fn limits(&self) -> Limits {
        Limits::default()
    }

    fn start(self, config: Config) -> BoxFuture<io::Result<()>> {
        let service = with_unit_state(self);
        Box::pin(accept::run(
            config,
            move |mut request: Request<Body>, connection: Arc<Connection>| {
                #[cfg(feature = "axum-08")]
                if let Some(peer) = connection.peer {
                    let info = axum::extract::ConnectInfo(peer);
                    request.extensions_mut().insert(info);
                }
                request.extensions_mut().insert(connection);
                let mut service = service.clone();
                async move {
                    poll_fn(|cx| service.poll_ready(cx))
                        .await
                        .map_err(Into::into)?;
                    service.call(request).await.map_err(Into::<BoxError>::into)
                }
            },
        ))
    }
}

/// If the service is a stateless `Router`, gives it its `()` state now. Otherwise axum would
/// rebuild a route from its handler on every request.
#[cfg(feature = "axum-08")]
fn with_unit_state<S: 'static>(mut service: S) -> S {
    if let Some(router) = (&mut service as &mut dyn std::any::Any).downcast_mut::<axum::Router>() {
        *router = std::mem::take(router).with_state(());
    }
    service
}

#[cfg(not(feature = "axum-08"))]
fn with_unit_state<S>(service: S) -> S {
    service
}

/// Either kind of [`Servable`], as the rest of the server sees it. Cloned for each connection.
pub(super) trait Handler: Clone + Send + 'static {
    type Body: http_body::Body<Data: Send, Error: Into<BoxError>> + Send + 'static;
    type Error: Into<BoxError>;
    type Future: Future<Output = Result<Response<Self::Body>, Self::Error>> + Send + 'static;

    fn handle(&self, request: Request<Body>, connection: Arc<Connection>) -> Self::Future;
}

impl<H, F, B, E> Handler for H
where
    H: Fn(Request<Body>, Arc<Connection>) -> F + Clone + Send + 'static,
    F: Future<Output = Result<Response<B>, E>> + Send + 'static,
    B: http_body::Body<Data: Send, Error: Into<BoxError>> + Send + 'static,
    E: Into<BoxError>,
{
    type Body = B;
    type Error = E;
    type Future = F;

    fn handle(&self, request: Request<Body>, connection: Arc<Connection>) -> F {
        self(request, connection)
    }
}
