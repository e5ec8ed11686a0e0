//! From registrations to a checked application.

mod binder;
mod builder;
mod check;
mod compile;
mod decl;
pub(crate) mod discover;
mod error;
pub(crate) mod inject;
mod media_types;
pub(crate) mod providers;
#[cfg(test)]
mod random_models;
pub(crate) mod warnings;

use std::any::TypeId;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

pub use binder::{Binder, Factory};
pub use builder::ApplicationBuilder;
pub use decl::{Attributes, MethodDecl, ResourceDecl, RootDecl};
pub use error::BuildError;
use jaxrs_syntax::UriReference;
use rustc_hash::FxHashMap;

use self::compile::Compiler;
use self::error::Mistakes;
use self::inject::Injector;
use self::providers::Providers;
use crate::context::ResourceContext;
use crate::error::DerivedStatus;
use crate::model::ApplicationModel;
use crate::resource::ResourceType;
use crate::routing::{Roots, Table};
use crate::util::opaque_debug;
use crate::workers::{MessageBodyWorkers, Workers};
use crate::{Error, Limits, SubResource};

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
pub struct Application(pub(crate) Arc<Inner>);

pub(crate) struct Inner {
    pub(crate) settings: Settings,
    pub(crate) providers: Providers,
    pub(crate) workers: Workers,
    pub(crate) roots: Roots,
    pub(crate) injector: Injector,
    model: ApplicationModel,
    sub_resources: FxHashMap<TypeId, Arc<Table>>,
    /// The types that locators chose at run time, compiled on first use.
    late: RwLock<FxHashMap<TypeId, Result<Arc<Table>, BuildError>>>,
}

#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) base_uri: Option<UriReference>,
    pub(crate) trusts_forwarded: bool,
    pub(crate) bad_query_is_bad_request: bool,
    pub(crate) denies_by_default: bool,
    pub(crate) derived: Vec<DerivedStatus>,
}

impl Application {
    /// Starts an application with no resources, and the built-in readers and writers.
    pub fn builder() -> ApplicationBuilder {
        ApplicationBuilder::default()
    }

    pub(crate) fn empty() -> Self {
        static EMPTY: LazyLock<Application> =
            LazyLock::new(|| Application::builder().assemble(&mut Mistakes::default()));
        EMPTY.clone()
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

    /// Turns URIs back into resources outside any request. The caller is a stranger, and the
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
}

opaque_debug!(Application);

impl Inner {
    pub(crate) fn table_of(&self, located: &SubResource) -> Result<Arc<Table>, Error> {
        let resource = (located.resource_type)();
        if let Some(table) = self.sub_resources.get(&resource.model.id) {
            return Ok(Arc::clone(table));
        }
        let known = self
            .late
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&resource.model.id)
            .cloned();
        Ok(known.unwrap_or_else(|| {
            let mut late = self.late.write().unwrap_or_else(PoisonError::into_inner);
            late.entry(resource.model.id)
                .or_insert_with(|| self.compile_late(resource))
                .clone()
        })?)
    }

    fn compile_late(&self, resource: ResourceType) -> Result<Arc<Table>, BuildError> {
        let (mut injector, mut mistakes) = (self.injector.clone(), Mistakes::default());
        let mut compiler =
            Compiler::new(&mut injector, &self.providers, &self.workers, &mut mistakes);
        let table = Table::new(compiler.sub_resource(resource).routes);
        check::conflicts(&table, &mut mistakes);
        mistakes.or(Arc::new(table))
    }
}
