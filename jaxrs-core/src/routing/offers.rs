//! The media types that a method offers, and which of them a client gets.

use std::cmp::Reverse;
use std::sync::OnceLock;

use http::header::ACCEPT;
use jaxrs_syntax::{FULL_QUALITY, MediaType};

use super::rivals::Rivals;
use crate::media::{Accept, Agreement, Fit};
use crate::{HttpError, RequestContext};

/// The longest Accept header whose outcome is kept.
const LONGEST_KEPT: usize = 256;

/// What a client gets, if it accepts any of the offers.
pub(super) type Outcome = Option<(Fit, Choice)>;

pub(crate) struct Offers {
    /// Each with its `qs`. Empty where only the returned entity can tell.
    pub(crate) types: Vec<(MediaType, u16)>,
    /// What a client that takes anything gets.
    pub(crate) default: Choice,
    /// Whether a client that accepts none of them gets the default, and no 406.
    pub(super) suits_any_client: bool,
    /// For a request without Accept.
    unasked: Outcome,
    /// For the first few Accept headers that were seen. A method's clients send the same ones
    /// again and again, and parsing a browser's costs as much as the rest of a small request.
    kept: [OnceLock<(Box<[u8]>, Outcome)>; 8],
}

/// The outcome of negotiation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Choice {
    /// One of the offers.
    Offer(usize),
    /// A client's type that fills in an offer's wildcard.
    Narrowed(Box<MediaType>),
    /// Both sides have wildcards, so the response has to name its own type.
    Unresolved,
    /// Nothing was declared, so the entity's writers decide.
    ByEntity,
}

impl Offers {
    pub(crate) fn new(types: Vec<(MediaType, u16)>, suits_any_client: bool) -> Self {
        let mut offers = Self {
            types,
            default: Choice::ByEntity,
            suits_any_client,
            unasked: None,
            kept: Default::default(),
        };
        offers.unasked = offers.negotiate(&Accept::default());
        if let Some((_, choice)) = &offers.unasked {
            offers.default = choice.clone();
        }
        offers
    }

    /// What the request's Accept header chooses; a 400 if it is malformed.
    #[inline]
    pub(super) fn choose(&self, cx: &RequestContext) -> Result<Outcome, HttpError> {
        let mut lines = cx.headers().get_all(ACCEPT).into_iter();
        let line = match (lines.next(), lines.next()) {
            (None, _) => return Ok(self.unasked.clone()),
            (Some(line), None) => line.as_bytes(),
            _ => return self.choose_anew(cx, None),
        };
        let mut kept = self.kept.iter().map_while(OnceLock::get);
        match kept.find(|(known, _)| **known == *line) {
            Some((_, outcome)) => Ok(outcome.clone()),
            None => self.choose_anew(cx, Some(line)),
        }
    }

    #[inline(never)]
    fn choose_anew(&self, cx: &RequestContext, line: Option<&[u8]>) -> Result<Outcome, HttpError> {
        let outcome = self.negotiate(&cx.accept()?);
        if let Some(line) = line.filter(|line| line.len() <= LONGEST_KEPT)
            && let Some(free) = self.kept.iter().find(|place| place.get().is_none())
        {
            // Another thread may have been first.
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

    /// Like `choose`, where some offers differ from another only in a parameter.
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
