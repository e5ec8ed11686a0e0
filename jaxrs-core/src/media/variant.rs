//! Choosing among a resource's representations (RFC 9110 §12.5).

use std::cmp::Reverse;

use http::HeaderMap;
use http::header::{ACCEPT_CHARSET, ACCEPT_ENCODING, ACCEPT_LANGUAGE};
use jaxrs_syntax::{FULL_QUALITY, MediaRange, MediaType, parse_quality};

use super::Accept;
use crate::headers::{
    InvalidHeader, VARY_ACCEPT, VARY_CHARSET, VARY_ENCODING, VARY_LANGUAGE, Variant,
    is_same_coding, weighted,
};

impl Variant {
    /// The `VARY_*` bits of the parts that are set.
    fn dimensions(&self) -> u8 {
        let bit = |is_set, bit| if is_set { bit } else { 0 };
        bit(self.media_type().is_some(), VARY_ACCEPT)
            | bit(self.language().is_some(), VARY_LANGUAGE)
            | bit(
                self.media_type().and_then(MediaType::charset).is_some(),
                VARY_CHARSET,
            )
            | bit(self.encoding().is_some(), VARY_ENCODING)
    }
}

/// The `VARY_*` bits of the request headers that a choice among `variants` depends on.
pub(crate) fn varying_headers(variants: &[Variant]) -> u8 {
    variants
        .iter()
        .fold(0, |mask, variant| mask | variant.dimensions())
}

/// The variant that suits the request best, by the rules that [`Variant`] describes.
pub(crate) fn select_variant<'v, 'h>(
    variants: &'v [Variant],
    accept: &Accept<'h>,
    headers: &'h HeaderMap,
) -> Result<Option<&'v Variant>, InvalidHeader> {
    let preferences = Preferences::parse(accept, headers, varying_headers(variants))?;
    let mut candidates: Vec<_> = variants
        .iter()
        .map(|variant| (variant, preferences.rate(variant)))
        .filter(|(_, fits)| fits.iter().flatten().all(|fit| fit.quality > 0))
        .collect();
    for dimension in 0..DIMENSIONS {
        let best = candidates
            .iter()
            .filter_map(|(_, fits)| Some(fits[dimension]?.quality))
            .max();
        candidates.retain(|(_, fits)| fits[dimension].is_none_or(|fit| Some(fit.quality) == best));
    }
    let winner = candidates.into_iter().min_by_key(|(variant, fits)| {
        let positions = fits.map(|fit| fit.map_or(usize::MAX, |fit| fit.position));
        let explicitness = (
            variant.dimensions().count_ones(),
            variant.media_type().map(MediaType::specificity),
        );
        (Reverse(explicitness), positions)
    });
    Ok(winner.map(|(variant, _)| variant))
}

/// Media type, language, charset and coding.
const DIMENSIONS: usize = 4;

/// How well one part of a variant suits the client.
#[derive(Clone, Copy)]
struct Fit {
    quality: u32,
    /// The position, in the client's list, of the entry that gave this quality.
    position: usize,
}

impl Fit {
    const REFUSED: Self = Self::new(0, usize::MAX);
    /// For a client that states no preference.
    const WELCOME: Self = Self::new(FULL_QUALITY, 0);
    const LAST_RESORT: Self = Self::new(1, usize::MAX);

    const fn new(quality: u16, position: usize) -> Self {
        Self {
            quality: quality as u32,
            position,
        }
    }

    /// The fit given by the most specific matching entry. Each entry is a specificity (`None` if it
    /// does not match) and a quality.
    fn decide(entries: impl Iterator<Item = (Option<usize>, u16)>) -> Option<Self> {
        entries
            .enumerate()
            .filter_map(|(position, (specificity, q))| Some((specificity?, Self::new(q, position))))
            .min_by_key(|&(specificity, _)| Reverse(specificity))
            .map(|(_, fit)| fit)
    }
}

/// The request's `Accept*` lists, best first.
struct Preferences<'h> {
    media_types: Vec<MediaRange<'h>>,
    languages: Vec<(&'h str, u16)>,
    charsets: Vec<(&'h str, u16)>,
    /// Unlike the other headers, an empty Accept-Encoding differs from a missing one: it asks for
    /// `identity`.
    encodings: Option<Vec<(&'h str, u16)>>,
}

impl<'h> Preferences<'h> {
    /// Reads only the headers in `mask`, so that an irrelevant one cannot fail the request.
    fn parse(accept: &Accept<'h>, headers: &'h HeaderMap, mask: u8) -> Result<Self, InvalidHeader> {
        let list = |bit, name| {
            let is_wanted = mask & bit != 0 && headers.contains_key(&name);
            is_wanted.then(|| weighted(headers, name)).transpose()
        };
        Ok(Self {
            media_types: accept.best_first(),
            languages: list(VARY_LANGUAGE, ACCEPT_LANGUAGE)?.unwrap_or_default(),
            charsets: list(VARY_CHARSET, ACCEPT_CHARSET)?.unwrap_or_default(),
            encodings: list(VARY_ENCODING, ACCEPT_ENCODING)?,
        })
    }

    /// The fit in each dimension; `None` where the variant leaves that part unset.
    fn rate(&self, variant: &Variant) -> [Option<Fit>; DIMENSIONS] {
        let charset = variant.media_type().and_then(MediaType::charset);
        [
            variant
                .media_type()
                .map(|media_type| self.rate_media_type(media_type)),
            variant
                .language()
                .map(|tag| rate_token(&self.languages, |range| covers(range, tag))),
            charset
                .map(|name| rate_token(&self.charsets, |token| token.eq_ignore_ascii_case(&name))),
            self.rate_encoding(variant.encoding()),
        ]
    }

    fn rate_media_type(&self, media_type: &MediaType) -> Fit {
        let entries = self.media_types.iter().map(|range| {
            (
                range
                    .is_compatible(media_type)
                    .then(|| range.specificity().into()),
                range.q,
            )
        });
        let fit = Fit::decide(entries).unwrap_or(Fit::REFUSED);
        let qs = media_type.parameter("qs").and_then(|qs| parse_quality(&qs));
        // A `qs` of 0 makes a type the last choice; only the client can refuse it.
        Fit {
            quality: fit.quality * u32::from(qs.unwrap_or(FULL_QUALITY).max(1)),
            ..fit
        }
    }

    fn rate_encoding(&self, coding: Option<&str>) -> Option<Fit> {
        let Some(list) = &self.encodings else {
            return coding.map(|_| Fit::WELCOME);
        };
        let listed = |coding| find_token(list, |token| is_same_coding(token, coding));
        match coding {
            None => listed("identity"),
            Some(coding) if is_same_coding(coding, "identity") => {
                listed(coding).or(Some(Fit::LAST_RESORT))
            }
            Some(coding) => listed(coding).or(Some(Fit::REFUSED)),
        }
    }
}

fn rate_token(list: &[(&str, u16)], matches: impl Fn(&str) -> bool) -> Fit {
    find_token(list, matches).unwrap_or(if list.is_empty() {
        Fit::WELCOME
    } else {
        Fit::REFUSED
    })
}

/// The fit given by the longest matching token, or by `*` if no token matches.
fn find_token(list: &[(&str, u16)], matches: impl Fn(&str) -> bool) -> Option<Fit> {
    Fit::decide(list.iter().map(|&(token, quality)| match token {
        "*" => (Some(0), quality),
        _ => (matches(token).then_some(token.len()), quality),
    }))
}

/// Whether a language range is `tag` or its leading subtags (RFC 4647 §3.3.1).
fn covers(range: &str, tag: &str) -> bool {
    tag.split_at_checked(range.len())
        .is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-'))
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::headers::header_map;

    /// Reads `type,language,coding`, with `-` for an open part.
    fn variant(text: &str) -> Variant {
        let part = |index| text.split(',').nth(index).filter(|&part| part != "-");
        let mut variant = Variant::new();
        if let Some(text) = part(0) {
            variant = variant.with_media_type(text.parse::<MediaType>().unwrap());
        }
        let variant = part(1).into_iter().fold(variant, Variant::with_language);
        part(2).into_iter().fold(variant, Variant::with_encoding)
    }

    fn choose(offers: &[&str], lines: &[(&'static str, &str)]) -> Option<usize> {
        let variants: Vec<_> = offers.iter().copied().map(variant).collect();
        let headers = header_map(lines);
        let accept = Accept::parse(&headers, 64).unwrap();
        let chosen = select_variant(&variants, &accept, &headers).unwrap()?;
        variants.iter().position(|variant| variant == chosen)
    }

    #[test]
    fn the_most_specific_media_range_decides() {
        let offers = ["text/plain", "text/html"];
        for (accept, expected) in [
            ("*/*", Some(0)),
            ("text/html, text/plain", Some(1)),
            ("*/*, text/html", Some(1)),
            ("text/*, text/plain;q=0.5", Some(1)),
            ("*/*, text/*;q=0", None),
        ] {
            assert_eq!(choose(&offers, &[("accept", accept)]), expected, "{accept}");
        }
        assert_eq!(choose(&["text/plain;qs=0.5", "text/html"], &[]), Some(1));
    }

    #[test]
    fn languages_match_by_prefix() {
        let offers = ["-,fr", "-,en-GB", "-,en-US"];
        for (accept, expected) in [
            ("EN", Some(1)),
            ("en, en-gb;q=0", Some(2)),
            ("e, ja", None),
            ("ja, *;q=0.1", Some(0)),
        ] {
            assert_eq!(
                choose(&offers, &[("accept-language", accept)]),
                expected,
                "{accept}"
            );
        }
    }

    #[test]
    fn a_refusal_in_one_dimension_falls_back_in_another() {
        let lines = [
            ("accept", "text/html, */*;q=0.1"),
            ("accept-language", "de"),
        ];
        assert_eq!(choose(&["text/html,en", "text/plain,de"], &lines), Some(1));
        assert_eq!(choose(&["text/html", "text/html,de"], &lines), Some(1));
    }

    #[test]
    fn no_coding_is_acceptable_unless_refused() {
        for (accept, expected) in [
            ("gzip;q=0.1", Some(1)),
            ("*", Some(1)),
            ("gzip;q=0.1, identity", Some(0)),
            ("", Some(0)),
            ("br, *;q=0", None),
        ] {
            let chosen = choose(&["-", "-,-,gzip"], &[("accept-encoding", accept)]);
            assert_eq!(chosen, expected, "{accept}");
        }
    }

    #[test]
    fn only_the_headers_that_matter_are_read() {
        let variants = [variant("text/plain;charset=utf-8")];
        assert_eq!(varying_headers(&variants), VARY_ACCEPT | VARY_CHARSET);
        let select = |name| {
            let headers = header_map(&[(name, "?")]);
            let accept = Accept::default();
            select_variant(&variants, &accept, &headers)
        };
        assert!(select("accept-language").is_ok());
        assert!(select("accept-charset").is_err());
    }
}
