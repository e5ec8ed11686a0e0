use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use http::request::Parts;
use jaxrs_syntax::{Captures, PathPattern, PatternVariable, UriReference};
use smallvec::SmallVec;

use super::arrival::Arrival;
use super::target::Target;
use crate::link::LinkBase;
use crate::provider::Chains;
use crate::resource::Instance;
use crate::routing::{Route, RouteId};
use crate::util::opaque_debug;
use crate::{Application, Error};

/// A request's URI, and the resources and templates that routing matched it to.
///
/// Use it through the traits that it implements: [`UriInfo`](super::UriInfo),
/// [`ExtendedUriInfo`](super::ExtendedUriInfo), [`ResourceInfo`](super::ResourceInfo) and
/// [`RoutingContext`](super::RoutingContext). It stores only offsets into the URI, and each of
/// those traits' methods computes its result when called.
///
/// A clone is a snapshot, which you can keep in a field or a stream, or send to another thread.
#[derive(Clone)]
pub struct UriRoutingContext {
    pub(crate) app: Application,
    head: Parts,
    pub(crate) arrival: Arrival,
    pub(super) target: Target,
    /// Caches the base URI that is derived from `head` and `arrival`.
    derived_base: OnceLock<UriReference>,
    hops: SmallVec<[Hop; 1]>,
    /// The route of the method that serves the request, once routing has found it.
    endpoint: Option<RouteId>,
    /// Used instead of the endpoint's own chains if a locator on the route adds providers.
    inherited_chains: Option<Arc<Chains>>,
    pub(crate) mapped_error: Option<Arc<Error>>,
}

/// One routing step: from a resource to one of its locators or methods.
#[derive(Clone)]
pub(crate) struct Hop {
    pub(crate) route: RouteId,
    /// `None` for a singleton, which is stored in its route, and for a root that is not yet built.
    pub(crate) instance: Option<Instance>,
    /// Offsets into the bare path: the root's variables, if any, then the method's.
    pub(crate) captures: Captures,
    pub(crate) start: usize,
    /// Where the root's template ends. In a sub-resource, this equals `start`.
    pub(crate) middle: usize,
    pub(crate) end: usize,
}

/// One template that matched.
pub(super) struct Level<'a> {
    pub(super) pattern: &'a PathPattern,
    pub(super) captures: &'a [Range<u32>],
    pub(super) span: Range<usize>,
}

impl Hop {
    /// The root's template and then the method's, skipping either if it is absent.
    pub(super) fn levels<'a>(
        &'a self,
        route: &'a Route,
    ) -> impl DoubleEndedIterator<Item = Level<'a>> {
        let root = route.resource.pattern.as_ref();
        let (of_root, of_method) = self
            .captures
            .split_at(root.map_or(0, |root| root.variables().len()));
        let root = root.map(|pattern| Level {
            pattern,
            captures: of_root,
            span: self.start..self.middle,
        });
        let pattern = &route.method().pattern;
        let has_own = !pattern.is_empty() || route.is_locator();
        root.into_iter().chain(has_own.then_some(Level {
            pattern,
            captures: of_method,
            span: self.middle..self.end,
        }))
    }
}

/// A request's chains, held without borrowing the request, so that their providers can mutate it.
pub(crate) enum HeldChains<'a> {
    Fixed(&'a Chains),
    Inherited(Arc<Chains>),
}

impl Deref for HeldChains<'_> {
    type Target = Chains;

    #[inline]
    fn deref(&self) -> &Chains {
        match self {
            Self::Fixed(chains) => chains,
            Self::Inherited(chains) => chains,
        }
    }
}

pub(super) fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl UriRoutingContext {
    #[inline]
    pub(super) fn new(app: Application, head: Parts, arrival: Arrival) -> Self {
        Self {
            app,
            head,
            arrival,
            target: Target::default(),
            derived_base: OnceLock::new(),
            hops: SmallVec::new(),
            endpoint: None,
            inherited_chains: None,
            mapped_error: None,
        }
    }

    #[inline]
    pub(crate) fn head(&self) -> &Parts {
        &self.head
    }

    #[inline]
    pub(crate) fn head_mut(&mut self) -> &mut Parts {
        self.derived_base.take();
        &mut self.head
    }

    pub(super) fn derived_base(&self) -> &UriReference {
        self.derived_base
            .get_or_init(|| self.arrival.base_uri(&self.head, self.app.settings()))
    }

    #[inline]
    pub(crate) fn route(&self, id: RouteId) -> &Route {
        self.app.router().route(id)
    }

    #[inline]
    pub(crate) fn push(&mut self, hop: Hop) {
        // Reserve room for a typical chain of locators at once, instead of doubling from one.
        if self.hops.len() == 1 {
            self.hops.reserve_exact(3);
        }
        self.hops.push(hop);
    }

    /// Each hop with its route, from the root on.
    #[inline]
    pub(crate) fn hops(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&Hop, &Route)> + ExactSizeIterator + Clone {
        self.hops.iter().map(|hop| (hop, self.route(hop.route)))
    }

    /// The locators that have been passed, and then the method if it has been found.
    #[inline]
    pub(crate) fn routes(
        &self,
    ) -> impl DoubleEndedIterator<Item = &Route> + ExactSizeIterator + Clone {
        self.hops().map(|(_, route)| route)
    }

    /// The resource of the last hop, unless it is a singleton.
    #[inline]
    pub(crate) fn own_instance(&self) -> Option<&Instance> {
        self.hops.last()?.instance.as_ref()
    }

    /// The last hop's route and resource.
    pub(crate) fn current(&self) -> Option<(&Route, &Instance)> {
        let route = self.routes().next_back()?;
        Some((route, self.own_instance().or(route.singleton())?))
    }

    /// Stores the root that was built for this request in the last hop.
    pub(crate) fn set_instance(&mut self, instance: Instance) {
        if let Some(hop) = self.hops.last_mut() {
            hop.instance = Some(instance);
        }
    }

    /// Records the method that serves the request. Call this before pushing the method's hop.
    #[inline]
    pub(crate) fn set_endpoint(&mut self, endpoint: RouteId) {
        self.endpoint = Some(endpoint);
        if self.routes().any(Route::passes_providers_on) {
            self.inherit_chains(endpoint);
        }
    }

    /// Computes the chains for this request. `build()` cannot, because the providers that locators
    /// add depend on which locators the request passed through.
    #[inline(never)]
    fn inherit_chains(&mut self, endpoint: RouteId) {
        let routes = self.routes().chain([self.route(endpoint)]);
        let bindings: Vec<_> = routes
            .clone()
            .flat_map(|route| &route.method().bindings)
            .copied()
            .collect();
        let dynamic: Vec<&Chains> = routes.map(|route| &route.dynamic).collect();
        self.inherited_chains = Some(Arc::new(
            self.app.providers().all.select(&bindings, &dynamic),
        ));
    }

    /// The method that serves the request, once it is known.
    #[inline]
    pub(crate) fn endpoint_route(&self) -> Option<&Route> {
        Some(self.route(self.endpoint?))
    }

    /// Like [`endpoint_route`](Self::endpoint_route), but borrows from `app` instead of `self`.
    /// `app` must be this request's application.
    pub(crate) fn hold_endpoint<'a>(&self, app: &'a Application) -> Option<&'a Route> {
        Some(app.router().route(self.endpoint?))
    }

    /// The endpoint's filters and interceptors. Until the endpoint is known, those that have no
    /// name binding.
    #[inline]
    pub(crate) fn chains(&self) -> &Chains {
        self.inherited_chains
            .as_deref()
            .unwrap_or_else(|| self.fixed_chains(&self.app))
    }

    /// Like [`chains`](Self::chains), but borrows from `app` instead of `self`. `app` must be this
    /// request's application.
    #[inline]
    pub(crate) fn hold_chains<'a>(&self, app: &'a Application) -> HeldChains<'a> {
        match &self.inherited_chains {
            Some(chains) => HeldChains::Inherited(Arc::clone(chains)),
            None => HeldChains::Fixed(self.fixed_chains(app)),
        }
    }

    #[inline]
    fn fixed_chains<'a>(&self, app: &'a Application) -> &'a Chains {
        match self.endpoint {
            Some(id) => &app.router().route(id).chains,
            None => &app.providers().global,
        }
    }

    /// How much of the bare path has been matched.
    pub(crate) fn matched_length(&self) -> usize {
        self.hops.last().map_or(0, |hop| hop.end)
    }

    /// Every variable's name and place in the bare path, innermost first.
    #[inline]
    pub(crate) fn variables(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        self.hops().rev().flat_map(|(hop, route)| {
            let names = route.variables.iter().map(String::as_str);
            names.zip(hop.captures.iter().map(widen)).rev()
        })
    }

    /// The variables of the mount's prefix, with their values still encoded.
    pub(crate) fn mount_variables(&self) -> Vec<(&str, &str)> {
        let Some(pattern) = self
            .arrival
            .mount
            .as_ref()
            .and_then(|mount| mount.pattern.as_ref())
        else {
            return Vec::new();
        };
        let (text, mut captures) = (self.mount_text(), Captures::new());
        pattern.match_prefix(text, &mut captures);
        let values = captures.iter().filter_map(|range| text.get(widen(range)));
        pattern
            .variables()
            .iter()
            .map(PatternVariable::name)
            .zip(values)
            .collect()
    }

    pub(crate) fn link_base(&self) -> LinkBase<'_> {
        LinkBase {
            uri: self.base(),
            roots: self.app.router().roots(),
        }
    }
}

opaque_debug!(UriRoutingContext);
