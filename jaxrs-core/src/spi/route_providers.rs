//! The providers that apply to one route, for the OpenAPI document.

use http::StatusCode;
use jaxrs_syntax::MediaType;

use crate::Application;
use crate::model::{ProviderModel, ReturnModel, RouteModel, TypeModel};
use crate::provider::Format;

/// The providers that a request for one route may meet.
#[derive(Debug)]
pub struct RouteProviders<'a> {
    /// Providers of every kind, including those that dynamic features have bound. A mapper or an
    /// error format is left out if another always takes precedence.
    pub all: Vec<&'a ProviderModel>,
    /// Each mapper, with the type of error that it maps.
    pub mappers: Vec<(&'a ProviderModel, TypeModel)>,
    /// The error format that applies to the route.
    pub error_format: Option<ErrorFormatModel<'a>>,
}

/// A description of an error format.
#[derive(Clone, Copy)]
pub struct ErrorFormatModel<'a>(&'a Format);

impl<'a> RouteProviders<'a> {
    /// Collects the providers of `route`, which must belong to `app`.
    pub fn of(app: &'a Application, route: &RouteModel<'_>) -> Self {
        let providers = app.providers();
        let steps = || route.steps().map(|(_, step)| step);
        let bindings: Vec<_> = steps().flat_map(|step| &step.bindings).copied().collect();
        let mut mappers: Vec<(&ProviderModel, TypeModel)> = Vec::new();
        for mapper in providers.mappers_for(&bindings) {
            let maps = mapper.provider.error_type();
            if mappers.iter().all(|(_, known)| *known != maps) {
                mappers.push((&mapper.model, maps));
            }
        }
        let format = providers.error_format_for(&bindings);
        let is_met = |model: &&ProviderModel| {
            let is_it = |other: &ProviderModel| std::ptr::eq(other, *model);
            let is_for_errors =
                |contract: &&str| matches!(*contract, "ErrorMapper" | "ErrorFormat");
            mappers.iter().any(|(mapper, _)| is_it(mapper))
                || format.is_some_and(|format| is_it(&format.model))
                || (!model.contracts.iter().all(is_for_errors)
                    && model.bindings.iter().all(|one| bindings.contains(one)))
        };
        let dynamic = steps().flat_map(|step| app.router().route_of(step));
        let dynamic = dynamic
            .flat_map(|route| &route.dynamic_models)
            .map(|model| &**model);
        Self {
            all: app
                .model()
                .providers()
                .filter(is_met)
                .chain(dynamic)
                .collect(),
            mappers,
            error_format: format.map(ErrorFormatModel),
        }
    }

    /// The statuses that a function's error type declares with `#[derive(ErrorResponse)]`. Empty if
    /// the type has a mapper, which takes precedence.
    pub fn derived_statuses(&self, returns: &ReturnModel) -> &'static [u16] {
        let is_mapped = |error_type| self.mappers.iter().any(|(_, maps)| maps.id == error_type);
        let derived = returns.derived.filter(|one| !is_mapped(one.error_type));
        derived.map_or(&[], |derived| derived.statuses)
    }
}

impl<'a> ErrorFormatModel<'a> {
    /// The provider.
    pub fn provider(self) -> &'a ProviderModel {
        &self.0.model
    }

    /// The type of its body.
    pub fn body_type(self) -> TypeModel {
        self.0.body_type
    }

    /// The types that the body is written as.
    pub fn media_types(self) -> Vec<MediaType> {
        self.0.offers.iter().map(|(one, _)| one.clone()).collect()
    }

    /// The status that it sends in place of `status`.
    pub fn status(self, status: StatusCode) -> StatusCode {
        self.0.provider.status(status)
    }
}

crate::util::opaque_debug!(ErrorFormatModel<'a>);
