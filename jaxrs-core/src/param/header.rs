//! The text of headers and cookies.

use std::borrow::Cow;

use http::HeaderMap;
use http::header::COOKIE;

/// Decodes a header as UTF-8 if it is valid, and otherwise as Latin-1, which browsers, Java and
/// Python send.
pub(super) fn text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(
        |_| bytes.iter().copied().map(char::from).collect(),
        Cow::Borrowed,
    )
}

/// The values of the cookie `name`, without their quotes.
pub(super) fn cookie_values<'a>(
    headers: &'a HeaderMap,
    name: &'a str,
) -> impl Iterator<Item = &'a [u8]> {
    let lines = headers.get_all(COOKIE).into_iter();
    let pairs = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
    pairs.filter_map(move |pair| {
        let rest = pair.trim_ascii().strip_prefix(name.as_bytes())?;
        Some(match rest.trim_ascii().strip_prefix(b"=")?.trim_ascii() {
            [b'"', quoted @ .., b'"'] => quoted,
            value => value,
        })
    })
}

/// The non-empty members of a comma-separated line (RFC 9110 §5.6.1), each as it was written.
pub(super) fn members(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    let members = std::iter::from_fn(move || {
        let member;
        (member, rest) = rest.split_at(member_length(rest));
        let is_last = rest.is_empty();
        rest = rest.get(1..).unwrap_or_default();
        (!is_last || !member.is_empty()).then(|| member.trim_ascii())
    });
    members.filter(|member| !member.is_empty())
}

/// The length of the first member. A comma ends it, except in a quoted string, a link's `<target>`
/// or a date.
fn member_length(text: &str) -> usize {
    let target_start = text.len() - text.trim_ascii_start().len();
    let (mut bytes, mut closer) = (text.bytes().enumerate(), None);
    while let Some((at, byte)) = bytes.next() {
        match (closer, byte) {
            (Some(b'"'), b'\\') => drop(bytes.next()),
            (Some(awaited), _) if byte == awaited => closer = None,
            (None, b'"') => closer = Some(b'"'),
            (None, b'<') if at == target_start => closer = Some(b'>'),
            (None, b',') if !is_inside_date(&text[..at], &text[at + 1..]) => return at,
            _ => {}
        }
    }
    text.len()
}

/// Whether a comma is the one in `Sun, 06 Nov 1994` or `Sunday, 06-Nov-94`.
fn is_inside_date(before: &str, after: &str) -> bool {
    const DAYS: [&str; 7] = [
        "Monday",
        "Tuesday",
        "Wednesday",
        "Thursday",
        "Friday",
        "Saturday",
        "Sunday",
    ];
    let ends_in = |day: &&str| before.ends_with(day) || before.ends_with(&day[..3]);
    matches!(after.as_bytes(), [b' ', b'0'..=b'9', ..]) && DAYS.iter().any(ends_in)
}
