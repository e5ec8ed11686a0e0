use std::sync::Arc;
use std::time::Duration;

use jaxrs_syntax::MediaType;

use super::{Handler, Invoke, Offers, RouteId};
use crate::Response;
use crate::application::Factory;
use crate::model::{Access, Annotations, MethodModel, ProviderModel, ResourceModel};
use crate::provider::Chains;
use crate::resource::Instance;
use crate::scoped::Needs;

/// A method or locator, with everything that `build()` could work out for it in advance.
pub(crate) struct Route {
    pub(crate) id: RouteId,
    pub(crate) resource: Arc<ResourceModel>,
    pub(crate) index: usize,
    pub(crate) handler: Handler,
    pub(crate) origin: Origin,
    /// The names of the root's variables, then the method's.
    pub(crate) variables: Vec<String>,
    /// The root's template and the method's, for logs and metrics.
    pub(crate) label: &'static str,
    pub(crate) access: Option<Access>,
    /// The types that Content-Type is matched against. If empty, any type matches, and the readers
    /// decide whether it is supported.
    pub(crate) consumes: Vec<MediaType>,
    /// The declared `#[produces]`, used only to find conflicts. Negotiation uses `offers`.
    pub(crate) produces: Vec<(MediaType, u16)>,
    pub(crate) offers: Offers,
    pub(crate) chains: Arc<Chains>,
    /// The providers that dynamic features have bound to this route. `chains` includes them.
    pub(crate) dynamic: Chains,
    pub(crate) dynamic_models: Vec<Arc<ProviderModel>>,
    pub(crate) entity_annotations: Annotations,
    pub(crate) body_limit: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) needs: Option<Box<Needs>>,
    pub(crate) runs_to_completion: bool,
}

/// Where a route's resource instance comes from.
#[derive(Clone)]
pub(crate) enum Origin {
    Locator,
    Singleton(Instance),
    PerRequest {
        factory: Arc<Factory<Instance>>,
        needs: Option<Arc<Needs>>,
    },
}

impl Route {
    #[inline]
    pub(crate) fn method(&self) -> &MethodModel {
        &self.resource.methods[self.index]
    }

    #[inline]
    pub(crate) fn is_locator(&self) -> bool {
        matches!(self.handler, Handler::Locator(_))
    }

    /// Whether this is a method that can be called at once, with no per-request root to build
    /// first.
    #[inline]
    pub(crate) fn is_ready_method(&self) -> bool {
        !self.is_locator() && !matches!(self.origin, Origin::PerRequest { .. })
    }

    #[inline]
    pub(crate) fn as_method(&self) -> Result<&dyn Invoke<Response>, &'static str> {
        match &self.handler {
            Handler::Method(method) => Ok(&**method),
            Handler::Locator(_) => Err("matching ended at a locator"),
        }
    }

    #[inline]
    pub(crate) fn singleton(&self) -> Option<&Instance> {
        match &self.origin {
            Origin::Singleton(instance) => Some(instance),
            _ => None,
        }
    }

    /// Whether this route, if it is a locator, binds providers to the methods below it.
    #[inline]
    pub(crate) fn passes_providers_on(&self) -> bool {
        !self.method().bindings.is_empty() || !self.dynamic.is_empty()
    }

    /// The route's `#[body_limit]`, unless it is a locator or streams its entity.
    pub(crate) fn limit_in_memory(&self) -> Option<u64> {
        let entity = self.method().entity.as_ref();
        let is_streamed = entity.is_some_and(|entity| entity.entity_type.kind().is_streamed());
        self.body_limit
            .filter(|_| !is_streamed && !self.is_locator())
    }

    /// The name for messages, such as `Users::list`.
    pub(crate) fn name(&self) -> String {
        format!("{}::{}", self.resource.resource_type, self.method().name)
    }

    /// How specifically this route consumes the type `sent`; `None` if it does not. A request
    /// without a Content-Type matches any route. `allow` can rule out a compatible type because of
    /// its parameters.
    #[inline]
    pub(super) fn takes(
        &self,
        sent: Option<&MediaType>,
        allow: impl Fn(&MediaType, &MediaType) -> bool,
    ) -> Option<u8> {
        if self.consumes.is_empty() {
            return Some(0);
        }
        let compatible = self.consumes.iter().filter(|taken| {
            sent.is_none_or(|sent| taken.is_compatible(sent) && allow(sent, taken))
        });
        compatible.map(MediaType::specificity).max()
    }
}
