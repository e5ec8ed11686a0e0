//! The media types that a method offers, and which of them a client gets.

use jaxrs_syntax::{FULL_QUALITY, MediaType};

use crate::media::{Accept, Fit};

pub(crate) struct Offers {
    /// Each with its `qs`. Empty where only the returned entity can tell.
    pub(crate) types: Vec<(MediaType, u16)>,
    /// What a client that takes anything gets.
    pub(crate) default: Choice,
    /// Whether a client that accepts none of them gets the default, and no 406.
    pub(super) suits_any_client: bool,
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
        };
        if let Some((_, choice)) = offers.negotiate(&Accept::default()) {
            offers.default = choice;
        }
        offers
    }

    #[inline]
    pub(super) fn negotiate(&self, accept: &Accept<'_>) -> Option<(Fit, Choice)> {
        if self.types.is_empty() {
            let agreement = accept.agree(&MediaType::WILDCARD, FULL_QUALITY)?;
            return Some((agreement.fit, Choice::ByEntity));
        }
        let (at, agreement) = accept.choose(self.types.iter())?;
        let (offered, _) = &self.types[at];
        let choice = match offered.is_concrete() {
            true => Choice::Offer(at),
            false => agreement
                .media_type(offered)
                .map(Box::new)
                .map_or(Choice::Unresolved, Choice::Narrowed),
        };
        Some((agreement.fit, choice))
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
