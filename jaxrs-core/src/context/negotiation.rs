//! Content negotiation (JAX-RS §3.8): chooses the response's media type, and records which request
//! headers the choice depended on.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use jaxrs_syntax::{FULL_QUALITY, MediaType};

use super::RequestContext;
use crate::headers::{Selected, VARY_ACCEPT, Variant};
use crate::media::{Accept, select_variant, varying_headers};
use crate::routing::Choice;
use crate::{EntityType, HttpError};

#[derive(Default)]
pub(crate) struct Negotiation {
    /// The media type that routing chose for the method's response. `None` for any other response,
    /// so that an error's text is never sent as the method's `text/html`.
    pub(crate) choice: Option<Choice>,
    /// Whether a different Accept header could have selected another method or media type.
    pub(crate) had_alternatives: bool,
    /// Whether the response has turned out to depend on Accept.
    pub(crate) varies_by_accept: bool,
    /// The `VARY_*` bits of the headers that `select_variant` has looked at.
    variant_headers: AtomicU8,
    /// Whether the method has called `evaluate_preconditions`.
    pub(super) has_evaluated_preconditions: AtomicBool,
}

/// The media type negotiated between an entity's writers and the client.
pub(crate) struct Agreed {
    pub(crate) media_type: MediaType,
    pub(crate) had_alternatives: bool,
    /// Whether `Accept: */*` would give the same media type.
    pub(crate) is_default: bool,
}

impl Negotiation {
    #[inline]
    pub(crate) fn settle(&mut self, choice: Choice, had_alternatives: bool) {
        (self.choice, self.had_alternatives) = (Some(choice), had_alternatives);
    }

    /// The `VARY_*` bits of the headers that the response depends on.
    #[inline]
    pub(crate) fn varying(&self) -> u8 {
        let accept = if self.varies_by_accept {
            VARY_ACCEPT
        } else {
            0
        };
        self.variant_headers.load(Relaxed) | accept
    }

    /// Whether the method chose the media type itself with `select_variant`. Such a method is
    /// expected to give each media type its own ETag.
    pub(crate) fn is_by_variant(&self) -> bool {
        self.variant_headers.load(Relaxed) & VARY_ACCEPT != 0
    }
}

impl RequestContext {
    /// Chooses the variant that best fits the request's `Accept`, `Accept-Language` and
    /// `Accept-Encoding` headers. Returns `None` if no variant is acceptable.
    ///
    /// The headers that can affect the choice are added to the response's `Vary` header.
    #[doc(alias = "selectVariant")]
    pub fn select_variant<'v>(
        &self,
        variants: &'v [Variant],
    ) -> Result<Option<&'v Variant>, HttpError> {
        let accept = self.accept()?;
        self.negotiation
            .variant_headers
            .fetch_or(varying_headers(variants), Relaxed);
        Ok(select_variant(variants, &accept, self.headers())?)
    }

    #[inline]
    pub(crate) fn accept(&self) -> Result<Accept<'_>, HttpError> {
        Accept::parse(self.headers(), self.limits().accept_entries)
    }

    /// The media type that routing chose for the method's response, if routing could choose one.
    #[inline]
    pub(crate) fn negotiated_type(&self) -> Option<&MediaType> {
        let offers = &self.routing.endpoint_route()?.offers;
        offers.media_type(self.negotiation.choice.as_ref()?)
    }

    /// The negotiated media type, but only if it is not the method's default.
    pub(crate) fn negotiated_alternative(&self) -> Option<&MediaType> {
        let default = &self.routing.endpoint_route()?.offers.default;
        let is_other = matches!(default, Choice::Offer(_))
            && self.negotiation.choice.as_ref() != Some(default);
        self.negotiated_type().filter(|_| is_other)
    }

    /// Negotiates a media type for an entity whose type was unknown during routing. The method has
    /// already run, so a client that accepts none of the writers' types gets the default, not a
    /// 406.
    pub(crate) fn agree_on(&self, entity: EntityType) -> Agreed {
        if let Some(only) = self.registry().only_offer(entity) {
            return Agreed {
                media_type: only.clone(),
                had_alternatives: false,
                is_default: true,
            };
        }
        let offers = self.registry().offers(entity, self.annotations());
        let default = Accept::default().best_of(offers.clone());
        let default = default.unwrap_or(MediaType::APPLICATION_OCTET_STREAM);
        let best = self.accept().unwrap_or_default().best_of(offers.clone());
        Agreed {
            had_alternatives: offers.len() > 1,
            is_default: best.as_ref().is_none_or(|best| *best == default),
            media_type: best.unwrap_or(default),
        }
    }

    /// Predicts, before the method returns, which representation the response will have. The flag
    /// is `true` if the entity's writers offer alternatives that routing did not know of.
    pub(super) fn expected_representation(&self) -> (Selected, bool) {
        let route = self
            .routing
            .endpoint_route()
            .filter(|_| !self.negotiation.is_by_variant());
        let (Some(route), Some(Choice::ByEntity)) = (route, &self.negotiation.choice) else {
            let media_type = route.and_then(|_| self.negotiated_alternative()).cloned();
            return (
                Selected {
                    media_type,
                    or_default: false,
                },
                false,
            );
        };
        // An untyped `Response` may hold anything. Assume a serde value, since those are the
        // entities that have several media types.
        let declared = route
            .method()
            .returns
            .entity
            .map(|entity| entity.entity_type);
        let agreed =
            self.agree_on(declared.unwrap_or(EntityType::serializable::<serde_json::Value>()));
        let takes_json = || {
            let accept = self.accept().unwrap_or_default();
            accept
                .agree(&MediaType::APPLICATION_JSON, FULL_QUALITY)
                .is_some()
        };
        let selected = Selected {
            or_default: !agreed.is_default && declared.is_none() && takes_json(),
            media_type: (!agreed.is_default).then_some(agreed.media_type),
        };
        (selected, agreed.had_alternatives)
    }

    /// The best media type to try next, after the formats in `tried` could not represent the
    /// entity.
    pub(crate) fn next_media_type(
        &self,
        entity: EntityType,
        tried: &[MediaType],
    ) -> Option<MediaType> {
        let is_error = self.routing.mapped_error.is_some();
        let (workers, annotations) = (self.registry(), self.annotations());
        let mut offers: Vec<&(MediaType, u16)> = match self.routing.endpoint_route() {
            Some(route) if !is_error && !route.offers.types.is_empty() => {
                route.offers.types.iter().collect()
            }
            _ => workers.offers(entity, annotations).collect(),
        };
        offers.retain(|(offer, _)| {
            !tried.iter().any(|failed| failed.is_compatible(offer))
                && workers.find_writer(entity, annotations, offer).is_some()
        });
        let best_for = |accept: Accept<'_>| accept.best_of(offers.iter().copied());
        let next = match best_for(self.accept().unwrap_or_default()) {
            // Ignore Accept for an error response, because a 406 would hide the error.
            None if is_error => best_for(Accept::default()),
            next => next,
        };
        next.filter(|next| !tried.contains(next))
    }
}
