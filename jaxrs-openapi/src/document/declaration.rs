//! The `Operation` annotations that bear on one route.

use jaxrs_core::MediaType;
use jaxrs_core::model::{ParamModel, ParamSource, ProviderModel, RouteModel};
use jaxrs_core::spi::RouteProviders;

use crate::Operation;

#[derive(Clone, Copy)]
pub(super) struct Declaration<'a> {
    pub(super) operation: &'a Operation,
    /// `None` for one on the method, a locator or an `impl`.
    pub(super) provider: Option<&'a ProviderModel>,
}

impl<'a> Declaration<'a> {
    /// Those of the providers, and then the route's own from the outermost on.
    pub(super) fn all(
        route: &RouteModel<'a>,
        providers: &RouteProviders<'a>,
        parameters: &[&ParamModel],
    ) -> Vec<Self> {
        let has_body = route.method().entity().is_some()
            || parameters
                .iter()
                .any(|one| one.source() == ParamSource::Form);
        let has_work = |contract: &&str| match *contract {
            "MessageBodyReader" | "ReaderInterceptor" => has_body,
            "ParamConverter" => parameters.iter().any(|one| one.is_converted()),
            _ => true,
        };
        let providers = providers.all.iter().copied();
        let of_providers = providers
            .filter(|provider| provider.contracts().iter().any(has_work))
            .flat_map(Self::of_provider);
        let own = route.steps().flat_map(|(_, step)| step.annotations().all());
        let own = own.map(|operation| Self {
            operation,
            provider: None,
        });
        of_providers.chain(own).collect()
    }

    pub(super) fn of_provider(provider: &'a ProviderModel) -> impl Iterator<Item = Self> {
        provider.annotations().all().map(move |operation| Self {
            operation,
            provider: Some(provider),
        })
    }

    /// Whether it is on a provider that serves under `contract`.
    pub(super) fn is_on(&self, contract: &str) -> bool {
        self.provider
            .is_some_and(|provider| provider.contracts().contains(&contract))
    }

    /// The types of an entity that is not negotiated by what the method produces.
    pub(super) fn media_types(&self) -> Vec<MediaType> {
        let declared = self.provider.into_iter().flat_map(ProviderModel::produces);
        let types: Vec<_> = declared.filter(|one| one.is_concrete()).cloned().collect();
        if types.is_empty() {
            vec![MediaType::APPLICATION_JSON]
        } else {
            types
        }
    }
}
