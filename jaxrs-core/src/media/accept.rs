//! The Accept header, and the ranking of JAX-RS §3.7.2 and §3.8.

use std::cmp::Reverse;

use http::header::ACCEPT;
use http::{HeaderMap, StatusCode};
use jaxrs_syntax::{FULL_QUALITY, MediaRange, MediaType, parse_accept};
use smallvec::SmallVec;

use super::malformed;
use crate::HttpError;

/// A request's Accept header. An empty list accepts anything.
#[derive(Default)]
pub(crate) struct Accept<'a>(SmallVec<[MediaRange<'a>; 8]>);

/// How well an offered type suits a client. Fields are compared in order, and greater is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fit {
    specificity: u8,
    q: u16,
    qs: u16,
    /// The inverse of the specification's distance between the offer and the client's range.
    closeness: u8,
    /// The range's position in the Accept header. The specification leaves such ties open; like
    /// Jersey, we prefer the earlier range.
    position: Reverse<usize>,
}

/// The best match between one offered type and an Accept header.
pub(crate) struct Agreement<'a> {
    pub(crate) fit: Fit,
    /// The client's range, where it is more specific than the offer.
    narrowed: Option<MediaRange<'a>>,
}

const CONCRETE: u8 = MediaType::CONCRETE;
const ANYTHING: MediaRange<'static> = MediaRange {
    type_: "*",
    subtype: "*",
    parameters: "",
    q: FULL_QUALITY,
};

impl<'a> Accept<'a> {
    #[inline]
    pub(crate) fn parse(headers: &'a HeaderMap, limit: usize) -> Result<Self, HttpError> {
        match headers
            .get_all(ACCEPT)
            .into_iter()
            .all(|line| line == "*/*")
        {
            true => Ok(Self::default()),
            false => Self::parse_lines(headers, limit),
        }
    }

    fn parse_lines(headers: &'a HeaderMap, limit: usize) -> Result<Self, HttpError> {
        let mut ranges = SmallVec::new();
        for value in headers.get_all(ACCEPT) {
            let text = std::str::from_utf8(value.as_bytes());
            for range in parse_accept(text.map_err(|error| malformed("Accept", value, &error))?) {
                if ranges.len() == limit {
                    let detail = format!("the Accept header passes the limit of {limit} entries");
                    return Err(HttpError::past_limit(
                        StatusCode::BAD_REQUEST,
                        "accept_entries",
                        detail,
                    ));
                }
                ranges.push(range.map_err(|error| malformed("Accept", value, &error))?);
            }
        }
        Ok(Self(ranges))
    }

    pub(crate) fn from_types(types: &'a [MediaType]) -> Self {
        let qualities = (1..=FULL_QUALITY).rev().chain(std::iter::repeat(1));
        let range = |(media_type, q): (&'a MediaType, u16)| MediaRange {
            type_: media_type.type_(),
            subtype: media_type.subtype(),
            parameters: &media_type.as_str()[media_type.essence().len()..],
            q,
        };
        Self(types.iter().zip(qualities).map(range).collect())
    }

    pub(crate) fn ranges(&self) -> &[MediaRange<'a>] {
        if self.0.is_empty() {
            &[ANYTHING]
        } else {
            &self.0
        }
    }

    pub(crate) fn best_first(&self) -> Vec<MediaRange<'a>> {
        let mut ranges = self.ranges().to_vec();
        ranges.sort_by_key(|range| Reverse((range.q, range.specificity())));
        ranges
    }

    pub(crate) fn agree(&self, offer: &MediaType, qs: u16) -> Option<Agreement<'a>> {
        self.agree_by(offer, qs, |range| range.is_compatible(offer))
    }

    /// Like `agree`, but considers only the ranges for which `apply` is true. Those must be
    /// compatible with the offer.
    #[inline]
    pub(crate) fn agree_by(
        &self,
        offer: &MediaType,
        qs: u16,
        apply: impl Fn(&MediaRange<'a>) -> bool,
    ) -> Option<Agreement<'a>> {
        let offered = offer.specificity();
        let agreement = |(at, range): (usize, &MediaRange<'a>)| {
            let asked = range.specificity();
            let closeness = CONCRETE - asked.abs_diff(offered);
            Agreement {
                fit: Fit {
                    specificity: asked.max(offered),
                    q: range.q,
                    qs,
                    closeness,
                    position: Reverse(at),
                },
                narrowed: (asked > offered).then_some(*range),
            }
        };
        let compatible = self
            .ranges()
            .iter()
            .enumerate()
            .filter(|(_, range)| apply(range));
        // RFC 9110 §12.5.1: for a concrete type the most specific range decides, even with q=0.
        let best = match offered {
            CONCRETE => compatible
                .max_by_key(|(at, range)| (range.specificity(), range.q, Reverse(*at)))
                .map(agreement),
            _ => compatible
                .filter(|(_, range)| range.q > 0)
                .map(agreement)
                .max_by_key(|a| a.fit),
        };
        best.filter(|agreement| agreement.fit.q > 0)
    }

    /// The offer that fits best, with its index. The first offer wins a tie.
    pub(crate) fn choose<'o>(
        &self,
        offers: impl Iterator<Item = &'o (MediaType, u16)>,
    ) -> Option<(usize, Agreement<'a>)> {
        let agreements = offers
            .enumerate()
            .filter_map(|(at, (offer, qs))| Some((at, self.agree(offer, *qs)?)));
        agreements.reduce(|best, next| if next.1.fit > best.1.fit { next } else { best })
    }

    /// The concrete type to send, out of `offers`.
    pub(crate) fn best_of<'o>(
        &self,
        mut offers: impl Iterator<Item = &'o (MediaType, u16)> + Clone,
    ) -> Option<MediaType> {
        let (at, agreement) = self.choose(offers.clone())?;
        agreement.media_type(&offers.nth(at)?.0)
    }
}

impl Agreement<'_> {
    /// The concrete type to send for `offer`, or `None` if wildcards leave it undecided.
    pub(crate) fn media_type(&self, offer: &MediaType) -> Option<MediaType> {
        let mut agreed = offer.clone();
        if let Some(range) = self.narrowed {
            agreed = range.to_media_type();
            for (name, value) in offer.parameters() {
                agreed = agreed.with_parameter(name, &value).ok()?;
            }
        }
        match agreed.essence() {
            _ if agreed.is_concrete() => Some(agreed),
            "*/*" | "application/*" => Some(MediaType::APPLICATION_OCTET_STREAM),
            _ => None,
        }
    }
}
