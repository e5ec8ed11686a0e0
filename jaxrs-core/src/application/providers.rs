//! An application's providers, by contract.

use std::any::{Any, TypeId};
use std::sync::Arc;

use http::HeaderValue;

use crate::model::{ProviderModel, TypeModel};
use crate::provider::{
    Bound, Chains, Converter, DynPreMatchingFilter, DynamicFeature, Format, Mapper,
};
use crate::security::DynAuthenticator;

#[derive(Default)]
pub(crate) struct Providers {
    pub(crate) pre_matching: Vec<Bound<dyn DynPreMatchingFilter>>,
    pub(crate) authenticators: Vec<Bound<dyn DynAuthenticator>>,
    /// Both `mappers` and `error_formats` are in the order in which they are tried.
    pub(crate) mappers: Vec<Mapper>,
    pub(crate) error_formats: Vec<Format>,
    /// Whether a mapper or an error format has a name binding.
    pub(crate) binds_errors: bool,
    pub(crate) features: Vec<Bound<dyn DynamicFeature>>,
    pub(crate) converters: Vec<(TypeId, Box<dyn Any + Send + Sync>)>,
    /// Every filter and interceptor, whatever its bindings.
    pub(crate) all: Chains,
    /// The filters and interceptors that have no name binding.
    pub(crate) global: Arc<Chains>,
    /// The name bindings given to the whole application. `build()` has removed them from the
    /// providers.
    pub(crate) bound_everywhere: Vec<TypeModel>,
    pub(crate) models: Vec<Arc<ProviderModel>>,
}

impl Providers {
    /// The WWW-Authenticate header of each authenticator.
    pub(crate) fn challenges(&self) -> impl Iterator<Item = HeaderValue> {
        self.authenticators
            .iter()
            .map(|bound| bound.provider.challenge())
    }

    /// The mappers for a route that has `bindings`.
    pub(crate) fn mappers_for(&self, bindings: &[TypeModel]) -> impl Iterator<Item = &Mapper> {
        let mappers = self.mappers.iter();
        mappers.filter(|mapper| has_all(bindings, &mapper.bindings))
    }

    /// The error format for a route that has `bindings`.
    pub(crate) fn error_format_for(&self, bindings: &[TypeModel]) -> Option<&Format> {
        let mut formats = self.error_formats.iter();
        formats.find(|format| has_all(bindings, &format.model.bindings))
    }

    pub(crate) fn converter<T: 'static>(&self) -> Option<Converter<T>> {
        let (_, converter) = self
            .converters
            .iter()
            .find(|(id, _)| *id == TypeId::of::<T>())?;
        converter.downcast_ref().cloned()
    }
}

fn has_all(bindings: &[TypeModel], needed: &[TypeModel]) -> bool {
    needed.iter().all(|binding| bindings.contains(binding))
}
