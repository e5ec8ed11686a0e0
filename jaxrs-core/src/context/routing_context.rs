use std::ops::Range;
use std::sync::Arc;

use http::request::Parts;
use jaxrs_syntax::{Captures, PathPattern, PatternVariable};
use smallvec::SmallVec;

use super::arrival::Arrival;
use super::target::Target;
use crate::link::scope::LinkBase;
use crate::provider::Chains;
use crate::resource::Instance;
use crate::routing::Route;
use crate::util::opaque_debug;
use crate::{Application, Error};

/// A request's URI and the way that matching took through it.
///
/// It implements [`UriInfo`](super::UriInfo), [`ExtendedUriInfo`](super::ExtendedUriInfo),
/// [`ResourceInfo`](super::ResourceInfo) and [`RoutingContext`](super::RoutingContext). It holds
/// offsets only; each view is computed when it is asked for. A clone is a snapshot that a field,
/// a stream or another thread can keep.
#[derive(Clone)]
pub struct UriRoutingContext {
    pub(crate) app: Application,
    pub(crate) head: Parts,
    pub(crate) arrival: Arrival,
    pub(super) target: Target,
    pub(crate) hops: SmallVec<[Hop; 1]>,
    /// Whether the last hop's route is the method that serves the request.
    pub(crate) has_endpoint: bool,
    /// Replaces the endpoint's chains where a locator has passed bindings on.
    pub(crate) inherited_chains: Option<Arc<Chains>>,
    pub(crate) mapped_error: Option<Arc<Error>>,
}

/// The step through one resource, to one of its locators or methods.
#[derive(Clone)]
pub(crate) struct Hop {
    pub(crate) route: Arc<Route>,
    /// `None` for a singleton, which its route holds, and for a root that is not yet built.
    pub(crate) instance: Option<Instance>,
    /// Offsets into the bare path: the root's variables, if any, then the method's.
    pub(crate) captures: Captures,
    pub(crate) start: usize,
    /// Where the root's template ends; `start` in a sub-resource.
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
    pub(crate) fn instance(&self) -> Option<&Instance> {
        self.instance.as_ref().or_else(|| self.route.singleton())
    }

    fn root_variables(&self) -> &[PatternVariable] {
        self.route
            .resource
            .pattern
            .as_ref()
            .map_or(&[], PathPattern::variables)
    }

    /// The root's template and the method's, as far as there are any.
    pub(super) fn levels(&self) -> impl DoubleEndedIterator<Item = Level<'_>> {
        let (of_root, of_method) = self.captures.split_at(self.root_variables().len());
        let root = self.route.resource.pattern.as_ref();
        let root = root.map(|pattern| Level {
            pattern,
            captures: of_root,
            span: self.start..self.middle,
        });
        let pattern = &self.route.method().pattern;
        let has_own = !pattern.is_empty() || self.route.is_locator();
        root.into_iter().chain(has_own.then_some(Level {
            pattern,
            captures: of_method,
            span: self.middle..self.end,
        }))
    }

    /// Each variable's name and place, last first.
    #[inline]
    fn variables(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        let names = self.route.variables.iter().map(String::as_str);
        names.zip(self.captures.iter().map(widen)).rev()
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
            hops: SmallVec::new(),
            has_endpoint: false,
            inherited_chains: None,
            mapped_error: None,
        }
    }

    /// The method that serves the request, once it is known.
    #[inline]
    pub(crate) fn endpoint_route(&self) -> Option<&Arc<Route>> {
        self.hops
            .last()
            .filter(|_| self.has_endpoint)
            .map(|hop| &hop.route)
    }

    /// The endpoint's filters and interceptors; those without bindings until there is one.
    #[inline]
    pub(crate) fn chains(&self) -> &Arc<Chains> {
        let own = || self.endpoint_route().map(|route| &route.chains);
        self.inherited_chains
            .as_ref()
            .or_else(own)
            .unwrap_or(&self.app.0.providers.global)
    }

    /// How much of the bare path has been matched.
    pub(crate) fn matched_length(&self) -> usize {
        self.hops.last().map_or(0, |hop| hop.end)
    }

    /// Every variable's name and place in the bare path, innermost first.
    #[inline]
    pub(crate) fn variables(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        self.hops.iter().rev().flat_map(Hop::variables)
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

    pub(crate) fn link_base(&self) -> LinkBase {
        LinkBase {
            app: self.app.clone(),
            base: self.base(),
        }
    }
}

opaque_debug!(UriRoutingContext);
