//! The built application, and the types through which generated code talks to `build()`.

mod bind_scoped;
mod binder;
mod completions;
mod decl;
mod error;
pub(crate) mod inject;
mod providers;

use std::sync::Arc;

pub(crate) use binder::Findings;
pub use binder::{Binder, Factory};
pub use completions::Completions;
pub(crate) use completions::Unfinished;
pub use decl::{
    ApiDecl, Attributes, MediaTypeList, MediaTypeText, MethodDecl, ResourceDecl, RootDecl,
};
pub use error::BuildError;
pub(crate) use error::Mistakes;
use jaxrs_syntax::UriReference;
pub(crate) use providers::Providers;

use self::inject::Injector;
use crate::Limits;
use crate::context::ResourceContext;
use crate::error::DerivedStatus;
use crate::load::Load;
use crate::model::ApplicationModel;
use crate::routing::Router;
use crate::util::opaque_debug;
use crate::workers::{MessageBodyWorkers, Workers};

/// A set of resources and providers, checked and ready to serve.
///
/// Make an application with [`Application::builder`], then pass it to `jaxrs::serve` or mount it in
/// an axum router. Cloning is cheap, and clones share all state.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/greeting")]
/// struct Greeting {
///     #[inject]
///     text: String,
/// }
///
/// #[resource]
/// impl Greeting {
///     #[get]
///     fn show(&self) -> String {
///         self.text.clone()
///     }
/// }
///
/// let app = Application::builder().bind("hello".to_owned()).resource::<Greeting>().build()?;
/// assert_eq!(app.model().to_string(), "GET  /greeting  Greeting::show  -> text/plain\n");
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
#[doc(alias = "ResourceConfig")]
#[derive(Clone)]
pub struct Application(Arc<Parts>);

/// Aligned so that the `Arc`'s reference count, which every core writes, has a cache line to
/// itself.
#[repr(align(128))]
pub(crate) struct Parts {
    pub(crate) settings: Settings,
    pub(crate) providers: Providers,
    pub(crate) workers: Workers,
    pub(crate) load: Load,
    pub(crate) router: Router,
    pub(crate) injector: Injector,
    pub(crate) model: ApplicationModel,
    pub(crate) completions: Completions,
}

/// A weak reference from an application's parts back to the application.
#[cfg(feature = "multipart")]
#[derive(Default)]
pub(crate) struct Owner(std::sync::OnceLock<std::sync::Weak<Parts>>);

#[cfg(feature = "multipart")]
impl Owner {
    pub(crate) fn get(&self) -> Option<Application> {
        self.0.get()?.upgrade().map(Application)
    }
}

#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) base_uri: Option<UriReference>,
    pub(crate) trusted_proxies: usize,
    pub(crate) records_metrics: bool,
    pub(crate) bad_query_is_bad_request: bool,
    pub(crate) denies_by_default: bool,
    pub(crate) derived: Vec<DerivedStatus>,
}

impl Application {
    pub(crate) fn new(parts: Parts) -> Self {
        let parts = Arc::new(parts);
        #[cfg(feature = "multipart")]
        parts.workers.owner.0.get_or_init(|| Arc::downgrade(&parts));
        Self(parts)
    }

    /// Describes the application's resources and providers. The model prints as a route table.
    pub fn model(&self) -> &ApplicationModel {
        &self.0.model
    }

    /// The application's body readers and writers.
    pub fn workers(&self) -> &dyn MessageBodyWorkers {
        &self.0.workers
    }

    /// The application's size and time limits.
    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.0.workers.limits
    }

    /// Returns a [`ResourceContext`], to resolve URIs to resources outside any request.
    ///
    /// The context's caller is anonymous. Its base URI is the one given to
    /// [`base_uri`](crate::ApplicationBuilder::base_uri), or else `/`. Change them with
    /// [`with_principal`](ResourceContext::with_principal) and
    /// [`with_base_uri`](ResourceContext::with_base_uri).
    pub fn resource_context(&self) -> ResourceContext {
        let base = self
            .0
            .settings
            .base_uri
            .clone()
            .or_else(|| "/".parse().ok());
        ResourceContext::new(self.clone(), base.unwrap_or_default(), None)
    }

    /// Waits until no `#[run_to_completion]` method is running.
    ///
    /// `jaxrs::serve` waits for these methods when it shuts down. If you use another server, await
    /// `idle()` after that server has returned.
    pub async fn idle(&self) {
        self.0.completions.idle().await;
    }

    pub(crate) fn completions(&self) -> &Completions {
        &self.0.completions
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.0.settings
    }

    #[inline]
    pub(crate) fn providers(&self) -> &Providers {
        &self.0.providers
    }

    /// The [workers](Self::workers) as their concrete type, which has the crate-private methods.
    #[inline]
    pub(crate) fn registry(&self) -> &Workers {
        &self.0.workers
    }

    #[inline]
    pub(crate) fn router(&self) -> &Router {
        &self.0.router
    }

    #[inline]
    pub(crate) fn load(&self) -> &Load {
        &self.0.load
    }

    pub(crate) fn injector(&self) -> &Injector {
        &self.0.injector
    }
}

opaque_debug!(Application);
