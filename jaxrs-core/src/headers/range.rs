//! Range requests (RFC 9110 §14).

use std::ops::Range;

use http::{
    HeaderMap,
    header::{ETAG, IF_RANGE, LAST_MODIFIED, RANGE},
};

use super::{
    date::date_in,
    entity_tag::RawTag,
    grammar::{is_digits, single},
};

/// The part of a representation to send.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ByteRange {
    Whole,
    /// Never empty, and within the representation.
    Part(Range<u64>),
    Unsatisfiable,
}

/// The part of a `length`-byte response that `Range` and `If-Range` ask for.
///
/// A server may ignore `Range`, so a request for several ranges, or a malformed one, gets the whole
/// body.
pub(crate) fn byte_range(request: &HeaderMap, response: &HeaderMap, length: u64) -> ByteRange {
    single(request, RANGE)
        .filter(|_| if_range_holds(request, response))
        .and_then(|range| resolve(range, length))
        .unwrap_or(ByteRange::Whole)
}

fn if_range_holds(request: &HeaderMap, response: &HeaderMap) -> bool {
    let Some(condition) = request.get(IF_RANGE) else {
        return true;
    };
    match RawTag::parse(condition.as_bytes()) {
        // The tags must be exactly equal: offsets into the gzip form mean nothing in the plain one.
        Some(sent) => {
            let current = response
                .get(ETAG)
                .and_then(|etag| RawTag::parse(etag.as_bytes()));
            !sent.is_weak && current == Some(sent)
        }
        None => date_in(request, IF_RANGE)
            .is_some_and(|sent| date_in(response, LAST_MODIFIED) == Some(sent)),
    }
}

fn resolve(header: &str, length: u64) -> Option<ByteRange> {
    let (_, range) = header
        .split_once('=')
        .filter(|(unit, _)| unit.eq_ignore_ascii_case("bytes"))?;
    let range = match range.trim_ascii().split_once('-')? {
        ("", suffix) => match position(suffix)? {
            // Satisfiable, but `Content-Range` cannot describe an empty part.
            1.. if length == 0 => return None,
            suffix => length.saturating_sub(suffix)..length,
        },
        (first, "") => position(first)?..length,
        (first, last) => {
            let (first, last) = (position(first)?, position(last)?);
            if last < first {
                return None;
            }
            first..last.saturating_add(1).min(length)
        }
    };
    Some(if range.is_empty() {
        ByteRange::Unsatisfiable
    } else {
        ByteRange::Part(range)
    })
}

/// A position too large for `u64` is still valid, and lies past the end.
fn position(text: &str) -> Option<u64> {
    is_digits(text).then(|| text.parse().unwrap_or(u64::MAX))
}

#[cfg(test)]
mod tests {
    use super::{ByteRange::*, *};
    use crate::headers::header_map;

    #[test]
    fn ranges_of_ten_bytes() {
        for (range, expected) in [
            ("bytes=0-0", Part(0..1)),
            ("Bytes=4-", Part(4..10)),
            ("bytes=-3", Part(7..10)),
            ("bytes=-30", Part(0..10)),
            ("bytes=2-99999999999999999999999", Part(2..10)),
            ("bytes=10-", Unsatisfiable),
            ("bytes=-0", Unsatisfiable),
            ("bytes=5-4", Whole),
            ("bytes=0-1,3-4", Whole),
            ("bytes=+1-2", Whole),
            ("bytes=-", Whole),
            ("lines=0-1", Whole),
        ] {
            let request = header_map(&[("range", range)]);
            assert_eq!(
                byte_range(&request, &HeaderMap::new(), 10),
                expected,
                "{range}"
            );
        }
    }

    #[test]
    fn if_range_needs_an_exact_strong_match() {
        let noon = "Wed, 15 Jan 2020 12:00:00 GMT";
        let response = header_map(&[("etag", "\"v1\""), ("last-modified", noon)]);
        for (condition, expected) in [
            ("\"v1\"", Part(1..10)),
            (noon, Part(1..10)),
            ("W/\"v1\"", Whole),
            ("\"v1-gzip\"", Whole),
            ("Wed, 15 Jan 2020 12:00:01 GMT", Whole),
            ("junk", Whole),
        ] {
            let request = header_map(&[("range", "bytes=1-"), ("if-range", condition)]);
            assert_eq!(byte_range(&request, &response, 10), expected, "{condition}");
        }
    }
}
