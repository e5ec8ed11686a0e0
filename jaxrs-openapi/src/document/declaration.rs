//! The `Operation` annotations that apply to one route.

use jaxrs_core::MediaType;
use jaxrs_core::model::{ParamModel, ParamSource, ProviderModel, RouteModel};
use jaxrs_core::spi::RouteProviders;

use crate::Operation;

#[derive(Clone, Copy)]
pub(super) struct Declaration<'a> {
    pub(super) operation: &'a Operation,
    /// The annotated provider, or `None` if the annotation is on a method, a locator or an `impl`.
    pub(super) provider: Option<&'a ProviderModel>,
}

impl<'a> Declaration<'a> {
    /// Collects the providers' annotations, and then the route's own, outermost first.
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

    /// Whether the annotation is on a provider that implements the trait named `contract`.
    pub(super) fn is_on(&self, contract: &str) -> bool {
        self.provider
            .is_some_and(|provider| provider.contracts().contains(&contract))
    }

    /// The media types of a declared body that the method's `#[produces]` does not govern: the
    /// provider's, or else JSON.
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
