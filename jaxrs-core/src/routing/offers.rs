//! Content negotiation for one method: the media types that it offers, and which one a client gets.

use std::cmp::Reverse;
use std::sync::OnceLock;

use http::header::ACCEPT;
use jaxrs_syntax::{FULL_QUALITY, MediaType};

use super::rivals::Rivals;
use crate::media::{Accept, Agreement, Fit};
use crate::{HttpError, RequestContext};

/// The length of the longest Accept header whose outcome is cached.
const LONGEST_CACHED: usize = 256;

/// The result of negotiation, and how well it fits. `None` if the client accepts none of the
/// offers.
pub(super) type Outcome = Option<(Fit, Choice)>;

pub(crate) struct Offers {
    /// The offered types, each with its `qs` (the server's preference). Empty if they depend on the
    /// entity that the method returns.
    pub(crate) types: Vec<(MediaType, u16)>,
    /// The choice for a client that accepts anything.
    pub(crate) default: Choice,
    /// Whether a client that accepts none of the offers gets the default instead of a 406.
    pub(super) suits_any_client: bool,
    /// The outcome for a request without an Accept header.
    without_accept: Outcome,
    /// The outcomes for the first few distinct Accept headers. Clients send the same header again
    /// and again, and parsing a browser's costs as much as the rest of a small request.
    cached: [OnceLock<(Box<[u8]>, Outcome)>; 8],
}

/// The outcome of negotiation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Choice {
    /// The offer at this index.
    Offer(usize),
    /// The offer has a wildcard, and the client asked for this concrete type within it.
    Narrowed(Box<MediaType>),
    /// The offer and the client's range both have wildcards, so the response must set its own type.
    Unresolved,
    /// The method declares no types, so the writers of the returned entity decide.
    ByEntity,
}

impl Offers {
    pub(crate) fn new(types: Vec<(MediaType, u16)>, suits_any_client: bool) -> Self {
        let mut offers = Self {
            types,
            default: Choice::ByEntity,
            suits_any_client,
            without_accept: None,
            cached: Default::default(),
        };
        offers.without_accept = offers.negotiate(&Accept::default());
        if let Some((_, choice)) = &offers.without_accept {
            offers.default = choice.clone();
        }
        offers
    }

    /// Negotiates with the request's Accept header. A malformed header is a 400.
    #[inline]
    pub(super) fn choose(&self, cx: &RequestContext) -> Result<Outcome, HttpError> {
        let mut lines = cx.headers().get_all(ACCEPT).into_iter();
        let line = match (lines.next(), lines.next()) {
            (None, _) => return Ok(self.without_accept.clone()),
            (Some(line), None) => line.as_bytes(),
            _ => return self.choose_anew(cx, None),
        };
        let mut cached = self.cached.iter().map_while(OnceLock::get);
        match cached.find(|(known, _)| **known == *line) {
            Some((_, outcome)) => Ok(outcome.clone()),
            None => self.choose_anew(cx, Some(line)),
        }
    }

    #[inline(never)]
    fn choose_anew(&self, cx: &RequestContext, line: Option<&[u8]>) -> Result<Outcome, HttpError> {
        let outcome = self.negotiate(&cx.accept()?);
        if let Some(line) = line.filter(|line| line.len() <= LONGEST_CACHED)
            && let Some(free) = self.cached.iter().find(|place| place.get().is_none())
        {
            // If another thread has just filled this entry, the outcome is simply not cached.
            let _ = free.set((line.into(), outcome.clone()));
        }
        Ok(outcome)
    }

    fn negotiate(&self, accept: &Accept<'_>) -> Outcome {
        if self.types.is_empty() {
            let agreement = accept.agree(&MediaType::WILDCARD, FULL_QUALITY)?;
            return Some((agreement.fit, Choice::ByEntity));
        }
        let (at, agreement) = accept.choose(self.types.iter())?;
        Some(self.outcome(at, &agreement))
    }

    /// Like `choose`, for offers that differ from each other only in a parameter.
    pub(super) fn choose_among(
        &self,
        cx: &RequestContext,
        rivals: &Rivals,
    ) -> Result<Outcome, HttpError> {
        if self.types.is_empty() || rivals.is_empty() {
            return self.choose(cx);
        }
        let accept = cx.accept()?;
        let agreements = (self.types.iter().enumerate())
            .filter_map(|(at, (offer, qs))| Some((at, rivals.agree(&accept, offer, *qs)?)));
        let best = agreements.min_by_key(|(_, agreement)| Reverse(agreement.fit));
        Ok(best.map(|(at, agreement)| self.outcome(at, &agreement)))
    }

    fn outcome(&self, at: usize, agreement: &Agreement<'_>) -> (Fit, Choice) {
        let (offered, _) = &self.types[at];
        let choice = match offered.is_concrete() {
            true => Choice::Offer(at),
            false => agreement
                .media_type(offered)
                .map(Box::new)
                .map_or(Choice::Unresolved, Choice::Narrowed),
        };
        (agreement.fit, choice)
    }

    /// The type that `choice` stands for, if it is settled.
    #[inline]
    pub(crate) fn media_type<'a>(&'a self, choice: &'a Choice) -> Option<&'a MediaType> {
        match choice {
            Choice::Offer(at) => self.types.get(*at).map(|(media_type, _)| media_type),
            Choice::Narrowed(media_type) => Some(media_type),
            Choice::Unresolved | Choice::ByEntity => None,
        }
    }
}
