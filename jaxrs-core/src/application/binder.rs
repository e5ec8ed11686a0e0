//! The [`Binder`] that `build()` passes to generated code, and the findings that it collects.

#![allow(missing_docs, missing_debug_implementations, clippy::type_complexity)]

use std::sync::Arc;

use super::inject::Injector;
use super::providers::Providers;
use crate::model::{Demands, EntityModel, ParamModel, ReturnModel, TypeModel};
use crate::resource::{Instance, ResourceType};
use crate::scoped::Creator;
use crate::workers::Workers;
use crate::{Error, RequestContext};

/// Resolves the arguments of one method, or the fields of one struct, and records them for the
/// model.
pub struct Binder<'a> {
    pub(crate) injector: &'a mut Injector,
    /// `None` while the providers themselves are being built.
    pub(crate) providers: Option<&'a Providers>,
    /// `None` outside a resource.
    pub(crate) workers: Option<&'a Workers>,
    pub(crate) found: Findings,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) parameters: Vec<ParamModel>,
    pub(crate) entity: Option<EntityModel>,
    pub(crate) returns: ReturnModel,
    pub(crate) located: Option<ResourceType>,
    pub(crate) is_validated: bool,
    /// The arguments whose types have validation rules, but that have no `#[valid]`.
    pub(crate) unvalidated: Vec<&'static str>,
    pub(crate) host_states: Vec<TypeModel>,
    pub(crate) demands: Demands,
    /// The request-scoped values that the function or struct takes directly.
    pub(crate) creators: Vec<Arc<Creator>>,
    /// The request-scoped values that it borrows, each with `true` if the borrow is `&mut`.
    pub(crate) borrows: Vec<(TypeModel, bool)>,
    /// Whether any argument or field may depend on the request's URI.
    pub(crate) reads_uri: bool,
    /// The most recent bean, and the index in `parameters` of its first parameter.
    pub(crate) bean: Option<(TypeModel, usize)>,
    /// The fields that have no attribute.
    pub(crate) unmarked: Vec<(&'static str, TypeModel)>,
    pub(crate) mistakes: Vec<String>,
}

impl<'a> Binder<'a> {
    pub(crate) fn new(injector: &'a mut Injector, providers: Option<&'a Providers>) -> Self {
        Self {
            injector,
            providers,
            workers: None,
            found: Findings::default(),
        }
    }

    pub(crate) fn finish(mut self) -> Findings {
        self.found.add_scoped_parameters();
        self.found
    }
}

/// Builds a struct from its fields; a singleton is built without a request.
pub struct Factory<T>(Box<dyn Fn(Option<&RequestContext>) -> Result<T, Error> + Send + Sync>);

impl<T: 'static> Factory<T> {
    pub fn new(
        make: impl Fn(Option<&RequestContext>) -> Result<T, Error> + Send + Sync + 'static,
    ) -> Self {
        Self(Box::new(make))
    }

    pub fn extract(&self, request: &RequestContext) -> Result<T, Error> {
        self.make(Some(request))
    }

    pub(crate) fn make(&self, request: Option<&RequestContext>) -> Result<T, Error> {
        self.0(request)
    }

    pub(crate) fn map<U: 'static>(self, convert: fn(T) -> U) -> Factory<U> {
        Factory::new(move |request| self.make(request).map(convert))
    }

    /// Wraps the result in an `Arc<T>`, which is the form that the injector stores.
    pub(crate) fn shared(self) -> Factory<Instance>
    where
        T: Send + Sync,
    {
        self.map(|value| Arc::new(Arc::new(value)) as Instance)
    }
}
