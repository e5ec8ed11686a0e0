use std::sync::Arc;

use http::{Extensions, HeaderValue};
use jaxrs_syntax::MediaType;

use super::Handler;
use crate::application::Factory;
use crate::media::{Accept, FULL_QUALITY, Fit};
use crate::model::{Access, Annotations, MethodModel, ResourceModel};
use crate::provider::Chains;
use crate::resource::Instance;

/// A method or locator, with all that `build()` could settle for it.
pub(crate) struct Route {
    pub(crate) resource: Arc<ResourceModel>,
    pub(crate) index: usize,
    pub(crate) handler: Handler,
    pub(crate) origin: Origin,
    /// The names of the root's variables, then the method's.
    pub(crate) variables: Vec<String>,
    /// The root's template and the method's, for logs and metrics.
    pub(crate) label: Arc<str>,
    /// The label as a `MatchedRoute`, for outer layers.
    pub(crate) extensions: Extensions,
    pub(crate) access: Option<Access>,
    /// As declared; empty takes anything, and leaves the rest to the readers.
    pub(crate) consumes: Vec<MediaType>,
    /// As declared, for finding conflicts.
    pub(crate) produces: Vec<(MediaType, u16)>,
    /// Empty where only the returned entity can tell.
    pub(crate) offers: Vec<Offer>,
    pub(crate) chains: Arc<Chains>,
    /// What dynamic features have bound to it; part of `chains`.
    pub(crate) dynamic: Chains,
    pub(crate) entity_annotations: Annotations,
    pub(crate) body_limit: Option<u64>,
    pub(crate) reads_form: bool,
    /// Whether nothing stands between a JSON body and serde.
    pub(crate) reads_json_directly: bool,
}

/// Where a route's resource instance comes from.
#[derive(Clone)]
pub(crate) enum Origin {
    Locator,
    Singleton(Instance),
    PerRequest {
        factory: Arc<Factory<Instance>>,
        reads_form: bool,
    },
}

pub(crate) struct Offer {
    pub(crate) media_type: MediaType,
    pub(crate) qs: u16,
    pub(crate) direct: Option<Direct>,
}

/// A plain return value needs neither filter nor interceptor, and has a built-in writer.
pub(crate) struct Direct {
    pub(crate) content_type: HeaderValue,
}

/// The outcome of negotiation.
#[derive(Clone, Debug)]
pub(crate) enum Choice {
    /// One of the route's offers.
    Offer(usize),
    /// A client's type that fills in a wildcard.
    Narrowed(Box<MediaType>),
    /// Wildcards on both sides: a 406, unless the response names its own type.
    Unresolved,
    /// The entity's writers will decide.
    ByEntity,
    /// The entity's writers will decide, and nothing is refused: the response is no method's.
    BestEffort,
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

    #[inline]
    pub(crate) fn singleton(&self) -> Option<&Instance> {
        match &self.origin {
            Origin::Singleton(instance) => Some(instance),
            _ => None,
        }
    }

    /// Whether anything is left to do between matching it and the request filters.
    #[inline]
    pub(crate) fn needs_preparation(&self) -> bool {
        self.is_locator() || self.body_limit.is_some() || self.singleton().is_none()
    }

    /// `Users::list`.
    pub(crate) fn name(&self) -> String {
        format!("{}::{}", self.resource.resource_type, self.method().name)
    }

    /// How closely it takes `sent`, if at all. A request without a type matches anything.
    #[inline]
    pub(super) fn takes(&self, sent: Option<&MediaType>) -> Option<u8> {
        if self.consumes.is_empty() {
            return Some(0);
        }
        let compatible = self
            .consumes
            .iter()
            .filter(|taken| sent.is_none_or(|sent| taken.is_compatible(sent)));
        compatible.map(MediaType::specificity).max()
    }

    pub(super) fn negotiate(&self, accept: &Accept<'_>) -> Option<(Fit, Choice)> {
        if self.offers.is_empty() {
            return Some((
                accept.agree(&MediaType::WILDCARD, FULL_QUALITY)?.fit,
                Choice::ByEntity,
            ));
        }
        let (at, agreement) = accept.choose(
            self.offers
                .iter()
                .map(|offer| (&offer.media_type, offer.qs)),
        )?;
        let offered = &self.offers[at].media_type;
        let choice = match offered.is_concrete() {
            true => Choice::Offer(at),
            false => agreement
                .media_type(offered)
                .map(Box::new)
                .map_or(Choice::Unresolved, Choice::Narrowed),
        };
        Some((agreement.fit, choice))
    }
}
