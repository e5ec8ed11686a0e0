//! The transports that carry a request: the network, an in-memory application, or a tower service.

mod dial;
mod http1;
mod http2;
mod network;
mod pool;
mod proxy;
#[cfg(feature = "tls")]
mod tls;

use std::any::TypeId;
use std::future::poll_fn;

use http::header::HOST;
use http::{HeaderValue, Request, Response};
use hyper_util::client::legacy;
use jaxrs_core::Application;
use jaxrs_core::body::Body;
use jaxrs_core::spi::{self, Arrival};
pub(crate) use network::{Network, NewConnection};
pub(crate) use proxy::ProxyChoice;
use tower_service::Service;

use crate::{BoxError, BoxFuture, ClientError, ClientErrorKind};

type Reply = BoxFuture<'static, Result<Response<Body>, ClientError>>;

pub(crate) struct Transport(Box<dyn Fn(Request<Body>) -> Reply + Send + Sync>);

impl Transport {
    fn new<F>(send: impl Fn(Request<Body>) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Response<Body>, ClientError>> + Send + 'static,
    {
        Self(Box::new(move |request| Box::pin(send(request))))
    }

    pub(crate) fn in_memory(app: Application) -> Self {
        Self::new(move |mut request| {
            add_host(&mut request);
            // Send only the path and query, as a request from a socket would. An `https` URI stays
            // absolute, since nothing else could tell the application its scheme.
            if request.uri().scheme_str() == Some("http")
                && let Some(path) = request.uri().path_and_query()
            {
                *request.uri_mut() = path.clone().into();
            }
            let response = spi::handle(&app, request, Arrival::default());
            async { Ok(response.await) }
        })
    }

    pub(crate) fn service<S, B>(service: S) -> Self
    where
        S: Service<Request<Body>, Response = Response<B>> + Clone + Send + Sync + 'static,
        S::Future: Send,
        S::Error: Into<BoxError>,
        B: http_body::Body<Error: Into<BoxError>> + Send + 'static,
    {
        // hyper-util's client adds Host itself on HTTP/1.1. On HTTP/2, nginx 1.22 refuses a request
        // that has a Host header.
        let is_hyper = TypeId::of::<S::Error>() == TypeId::of::<legacy::Error>();
        Self::new(move |mut request| {
            if !is_hyper {
                add_host(&mut request);
            }
            let mut service = service.clone();
            async move {
                poll_fn(|cx| service.poll_ready(cx)).await.map_err(failed)?;
                let response = service.call(request).await.map_err(failed)?;
                Ok(response.map(Body::new))
            }
        })
    }

    pub(crate) fn send(&self, request: Request<Body>) -> Reply {
        (self.0)(request)
    }
}

fn add_host(request: &mut Request<Body>) {
    let authority = request.uri().authority();
    if let Some(host) = authority.and_then(|host| HeaderValue::from_str(host.as_str()).ok()) {
        request.headers_mut().entry(HOST).or_insert(host);
    }
}

fn failed(error: impl Into<BoxError>) -> ClientError {
    ClientError::new(ClientErrorKind::Transport, "no response came").caused_by(error.into())
}

fn unconnected(error: impl Into<BoxError>) -> ClientError {
    ClientError::new(ClientErrorKind::Connect, "cannot connect").caused_by(error.into())
}
