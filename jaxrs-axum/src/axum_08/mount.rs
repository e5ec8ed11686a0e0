//! Mounts an application inside an axum `Router`.

use std::any::Any;
use std::pin::Pin;
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};

use axum::Router;
use axum::extract::{Request, State};
use axum::handler::Handler;
use axum::response::Response;
use axum::routing::{MethodRouter, any};
use jaxrs_core::Application;
use jaxrs_core::body::Body;
use jaxrs_core::spi::{self, Arrival, BoxFuture, Mount};
use tower_service::Service;

use super::glue::no_state;
use super::root_routes::root_routes;
use super::wildcard::REST;
use crate::sealed::Sealed;
use crate::service::original_uri;

/// Adds [`mount`](Self::mount) to axum's `Router`, so that jaxrs resources and axum handlers can
/// share one server. The prelude imports this trait.
pub trait RouterExt: Sealed {
    /// Serves `app` under `prefix`, which may be `/` or have variables, as in `/{tenant}/api`.
    ///
    /// ```
    /// use axum::{Router, routing::get};
    /// use jaxrs::prelude::*;
    ///
    /// #[jaxrs::path("/orders")]
    /// struct Orders;
    ///
    /// #[resource]
    /// impl Orders {
    ///     #[get]
    ///     fn count(&self) -> u32 {
    ///         3
    ///     }
    /// }
    ///
    /// // axum answers `GET /health`, and jaxrs answers `GET /api/orders`.
    /// let app = Application::builder().resource::<Orders>().build()?;
    /// let router: Router = Router::new().route("/health", get(|| async { "ok" })).mount("/api", app);
    /// # Ok::<(), jaxrs::BuildError>(())
    /// ```
    ///
    /// The application's routes become ordinary routes of the router. A `layer` or `route_layer`
    /// added later covers them, and resource methods can take `#[context] State<S>`.
    ///
    /// Under a prefix, the application gets every path below the prefix that none of the router's
    /// own routes matches. At `/`, it gets only the paths that have the shape of one of its
    /// templates, and the router's fallback gets the rest. So at `/`, the fallback also gets a path
    /// that would match only after being normalised or rewritten by a filter.
    ///
    /// # Panics
    ///
    /// - If a method takes a `State<S>`, and `S` is neither the router's state nor bound with
    ///   `bind`.
    /// - If `prefix` has a wildcard such as `{*rest}`.
    /// - If one of the router's routes overlaps with the application's, as `Router::route` does.
    ///   This happens only when both have a variable in the same place, directly below the prefix
    ///   or where a locator begins.
    #[must_use]
    fn mount(self, prefix: &str, app: Application) -> Self;
}

impl<S> Sealed for Router<S> {}

impl<S: Clone + Send + Sync + 'static> RouterExt for Router<S> {
    #[track_caller]
    fn mount(mut self, prefix: &str, app: Application) -> Self {
        assert!(
            !prefix.contains("{*"),
            "the prefix `{prefix}` has a wildcard; `mount` takes all below a prefix already"
        );
        if let Some((method, state)) = spi::unbound_states(&app).find(|(_, state)| !state.is::<S>())
        {
            panic!(
                "`{}` ({}): {}",
                method.name(),
                method.location(),
                no_state(state)
            );
        }
        let (routes, mount, host) = match prefix.trim_matches('/') {
            "" => {
                let routes = root_routes(&app);
                let takes_any_start = routes.iter().any(|route| route.starts_with("/{"));
                (
                    routes,
                    None,
                    takes_any_start.then(|| (self.clone(), OnceLock::new())),
                )
            }
            prefix => {
                let routes = [
                    format!("/{prefix}"),
                    format!("/{prefix}/"),
                    format!("/{prefix}/{}", *REST),
                ];
                (
                    routes.into(),
                    Some(Arc::new(Mount::new(&format!("/{prefix}")))),
                    None,
                )
            }
        };
        let endpoint = with_unit_state(any(Mounted(Arc::new(Inner { app, mount, host }))));
        for route in routes {
            self = self.route(&route, endpoint.clone());
        }
        self
    }
}

/// Gives a stateless route its `()` state now. Until a route has its state, axum rebuilds it from
/// the handler on every request, and nobody may ever call `with_state` on a stateless router.
fn with_unit_state<S: 'static>(mut endpoint: MethodRouter<S>) -> MethodRouter<S> {
    if let Some(stateless) = (&mut endpoint as &mut dyn Any).downcast_mut::<MethodRouter>() {
        *stateless = std::mem::take(stateless).with_state(());
    }
    endpoint
}

#[derive(Clone)]
struct Mounted<S>(Arc<Inner<S>>);

struct Inner<S> {
    app: Application,
    mount: Option<Arc<Mount>>,
    /// The router as it was before `mount`, and the same router with its state, made on first use.
    ///
    /// Set only if a template starts with a variable. axum then sends the application every
    /// request, so those that match no template are handed back to this router.
    host: Option<(Router<S>, OnceLock<Router>)>,
}

impl<S: Clone + Send + Sync + 'static> Handler<(), S> for Mounted<S> {
    type Future = MountedFuture;

    fn call(self, mut request: Request, state: S) -> MountedFuture {
        let Inner { app, mount, host } = &*self.0;
        if let Some((host, ready)) = host
            .as_ref()
            .filter(|_| !spi::takes_path(app, request.uri().path()))
        {
            let answer = ready
                .get_or_init(|| host.clone().with_state(state))
                .clone()
                .call(request);
            return MountedFuture::Host(Box::pin(async {
                answer.await.unwrap_or_else(|never| match never {})
            }));
        }
        if std::any::TypeId::of::<S>() != std::any::TypeId::of::<()>() {
            request.extensions_mut().insert(State(state));
        }
        MountedFuture::Own(spi::handle(
            app,
            request.map(Body::new),
            Arrival::layered(original_uri, mount.clone()),
        ))
    }
}

enum MountedFuture {
    Own(spi::ResponseFuture),
    Host(BoxFuture<'static, Response>),
}

impl Future for MountedFuture {
    type Output = Response;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Response> {
        match &mut *self {
            Self::Own(answer) => Pin::new(answer)
                .poll(cx)
                .map(|response| response.map(axum::body::Body::new)),
            Self::Host(answer) => answer.as_mut().poll(cx),
        }
    }
}
