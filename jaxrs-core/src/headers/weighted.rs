//! Lists of tokens with qualities, such as `Accept-Language: de, en;q=0.5`.

use std::cmp::Reverse;

use http::{HeaderMap, HeaderName, header::ACCEPT_ENCODING};
use jaxrs_syntax::{FULL_QUALITY, is_token, parse_quality};

use super::{InvalidHeader, grammar::members};

/// The header's tokens with their qualities in thousandths, best first. Refusals (`q=0`) are kept.
pub(crate) fn weighted(
    headers: &HeaderMap,
    name: HeaderName,
) -> Result<Vec<(&str, u16)>, InvalidHeader> {
    let list: Option<Vec<_>> = members(headers, name.clone()).map(parse_member).collect();
    let mut list = list.ok_or_else(|| {
        InvalidHeader::new(format!(
            "the {name} header must list tokens, each with an optional quality from 0 to 1, \
             as in `a, b;q=0.5`"
        ))
    })?;
    list.sort_by_key(|&(_, quality)| Reverse(quality));
    Ok(list)
}

fn parse_member(member: &[u8]) -> Option<(&str, u16)> {
    let member = str::from_utf8(member).ok()?;
    let (token, quality) = match member.split_once(';') {
        Some((token, weight)) => {
            let quality = weight
                .trim_ascii()
                .strip_prefix(['q', 'Q'])?
                .strip_prefix('=')?;
            (token.trim_ascii(), parse_quality(quality)?)
        }
        None => (member, FULL_QUALITY),
    };
    is_token(token).then_some((token, quality))
}

/// Whether the request asks for this content coding, by name or with `*`.
pub(crate) fn accepts_encoding(headers: &HeaderMap, coding: &str) -> bool {
    let mut by_wildcard = false;
    for (token, quality) in members(headers, ACCEPT_ENCODING).filter_map(parse_member) {
        if is_same_coding(token, coding) {
            return quality > 0;
        }
        by_wildcard |= token == "*" && quality > 0;
    }
    by_wildcard
}

/// Compares content codings, of which `x-gzip` is an old name for `gzip` (RFC 9110 §8.4.1.3).
pub(crate) fn is_same_coding(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| {
        if name.eq_ignore_ascii_case("x-gzip") {
            "gzip"
        } else {
            name
        }
    });
    a.eq_ignore_ascii_case(b)
}

#[cfg(test)]
mod tests {
    use http::header::ACCEPT_LANGUAGE;

    use super::*;
    use crate::headers::header_map;

    #[test]
    fn sorting_is_stable_and_spans_lines() {
        let headers = header_map(&[
            ("accept-language", "ja;q=0, fr ; Q=0.3,, de-CH"),
            ("accept-language", "en"),
        ]);
        assert_eq!(
            weighted(&headers, ACCEPT_LANGUAGE).unwrap(),
            [("de-CH", 1000), ("en", 1000), ("fr", 300), ("ja", 0)]
        );
    }

    #[test]
    fn malformed_members_are_refused() {
        for line in ["en;q=x", "e n", ";q=1", "é"] {
            let headers = header_map(&[("accept-language", line)]);
            assert!(weighted(&headers, ACCEPT_LANGUAGE).is_err(), "{line}");
        }
    }

    #[test]
    fn a_named_coding_overrides_the_wildcard() {
        let accepts = |line| accepts_encoding(&header_map(&[("accept-encoding", line)]), "gzip");
        assert!(accepts("br, GZIP;q=0.1") && accepts("*") && accepts("*;q=0, x-gzip"));
        assert!(!accepts("*, gzip;q=0") && !accepts("br") && !accepts(""));
        assert!(!accepts_encoding(&HeaderMap::new(), "gzip"));
    }
}
