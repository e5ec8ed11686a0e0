//! An application's providers, by contract.

use std::any::{Any, TypeId};
use std::sync::Arc;

use http::HeaderValue;

use crate::model::ProviderModel;
use crate::provider::{
    Bound, Chains, Converter, DynErrorMapper, DynPreMatchingFilter, DynamicFeature,
};
use crate::security::DynAuthenticator;

#[derive(Default)]
pub(crate) struct Providers {
    pub(crate) pre_matching: Vec<Bound<dyn DynPreMatchingFilter>>,
    pub(crate) authenticators: Vec<Bound<dyn DynAuthenticator>>,
    pub(crate) mappers: Vec<Bound<dyn DynErrorMapper>>,
    pub(crate) features: Vec<Bound<dyn DynamicFeature>>,
    pub(crate) converters: Vec<(TypeId, Box<dyn Any + Send + Sync>)>,
    /// Every filter and interceptor, whatever its bindings.
    pub(crate) all: Chains,
    /// Those without bindings.
    pub(crate) global: Arc<Chains>,
    pub(crate) models: Vec<Arc<ProviderModel>>,
}

impl Providers {
    /// The WWW-Authenticate header of each authenticator.
    pub(crate) fn challenges(&self) -> impl Iterator<Item = HeaderValue> {
        self.authenticators
            .iter()
            .map(|bound| bound.provider.challenge())
    }

    pub(crate) fn converter<T: 'static>(&self) -> Option<Converter<T>> {
        let (_, converter) = self
            .converters
            .iter()
            .find(|(id, _)| *id == TypeId::of::<T>())?;
        converter.downcast_ref().cloned()
    }
}
