//! The built application, and what `build()` lends to the code that the macros write.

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

/// Resources and providers, checked and ready to serve. Clones share everything.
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
/// println!("{}", app.model());
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
#[doc(alias = "ResourceConfig")]
#[derive(Clone)]
pub struct Application(Arc<Parts>);

/// Aligned, so that the reference count, which every core writes, has a cache line to itself.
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

/// The way back from an application's parts to the application.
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

    /// The resources and providers. It prints as a route table.
    pub fn model(&self) -> &ApplicationModel {
        &self.0.model
    }

    /// The readers and writers.
    pub fn workers(&self) -> &dyn MessageBodyWorkers {
        &self.0.workers
    }

    /// The limits.
    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.0.workers.limits
    }

    /// Turns URIs back into resources outside any request. The caller is anonymous, and the
    /// base URI is the builder's or else `/`, until you say otherwise.
    pub fn resource_context(&self) -> ResourceContext {
        let base = self
            .0
            .settings
            .base_uri
            .clone()
            .or_else(|| "/".parse().ok());
        ResourceContext::new(self.clone(), base.unwrap_or_default(), None)
    }

    /// Waits until no `#[run_to_completion]` method is under way. `jaxrs::serve` does this when it
    /// shuts down; with another server, await it after that has returned.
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

    /// The [workers](Self::workers), with what only core may ask of them.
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
