//! Pieces of syntax that several headers share.

use std::{fmt::Write, str::FromStr};

use http::{HeaderMap, HeaderName};
use jaxrs_syntax::percent_decode;

/// The text of a header that may appear only once. A repeated one counts as missing.
pub(super) fn single(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    let mut lines = headers.get_all(name).into_iter();
    match (lines.next(), lines.next()) {
        (Some(line), None) => line.to_str().ok().map(str::trim_ascii),
        _ => None,
    }
}

/// The non-empty members of a comma-separated header without quoted strings, over all its lines.
pub(crate) fn members(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &[u8]> {
    headers
        .get_all(name)
        .into_iter()
        .flat_map(|line| line.as_bytes().split(|&byte| byte == b','))
        .map(<[u8]>::trim_ascii)
        .filter(|member| !member.is_empty())
}

/// `text` without the double quotes around it, if it has both.
pub(super) fn strip_quotes(text: &str) -> &str {
    text.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text)
}

/// Whether `text` is one or more decimal digits.
pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Parses a number, without the leading `+` that `str::parse` allows.
pub(super) fn number<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok().filter(|_| is_digits(text))
}

/// Appends `text`, percent-encoding everything but the visible ASCII that `keep` accepts.
pub(super) fn push_encoded(out: &mut String, text: &str, keep: impl Fn(u8) -> bool) {
    for byte in text.bytes() {
        if byte.is_ascii_graphic() && keep(byte) {
            out.push(byte.into());
        } else {
            let _ = write!(out, "%{byte:02X}");
        }
    }
}

/// Percent-encodes the control characters in `text`, and the ASCII characters for which `is_unsafe`
/// is true.
pub(super) fn escape_unsafe(text: &str, is_unsafe: impl Fn(char) -> bool) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_ascii_control() || (c.is_ascii() && is_unsafe(c)) {
            let _ = write!(out, "%{:02X}", u32::from(c));
        } else {
            out.push(c);
        }
    }
    out
}

/// `text` as a token, with all that a token cannot hold percent-encoded.
pub(super) fn as_token(text: &str) -> String {
    let mut token = String::new();
    push_encoded(&mut token, text, |byte| {
        byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte)
    });
    token
}

/// Whether a quoted string can hold `text` in a way that every receiver reads alike.
pub(super) fn is_printable(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

/// `text` as a quoted string.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

/// Takes `=value` or `="value"` from the start of `rest`, if there is either.
pub(super) fn take_value(rest: &mut &str) -> Result<Option<String>, &'static str> {
    let Some(after) = rest.strip_prefix('=') else {
        return Ok(None);
    };
    *rest = after.trim_ascii_start();
    let Some(quoted) = rest.strip_prefix('"') else {
        return Ok(Some(take_until(rest, &[';', ',']).to_owned()));
    };
    let mut value = String::new();
    let mut chars = quoted.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => {
                *rest = chars.as_str().trim_ascii_start();
                return Ok(Some(value));
            }
            '\\' => value.extend(chars.next()),
            _ => value.push(c),
        }
    }
    Err("a quoted value is not closed")
}

/// Takes the text before the first of `delimiters`, and trims it.
pub(super) fn take_until<'a>(rest: &mut &'a str, delimiters: &[char]) -> &'a str {
    let (taken, after) = rest.split_at(rest.find(delimiters).unwrap_or(rest.len()));
    *rest = after;
    taken.trim_ascii()
}

/// `text` as the value of a `name*` parameter (RFC 8187).
pub(super) fn to_extended_value(text: &str) -> String {
    let mut value = String::from("UTF-8''");
    push_encoded(&mut value, text, |byte| {
        byte.is_ascii_alphanumeric() || b"!#$&+-.^_`|~".contains(&byte)
    });
    value
}

/// Decodes the `charset'language'text` value of a `name*` parameter (RFC 8187).
pub(super) fn extended_value(value: &str) -> Option<String> {
    let (charset, rest) = value.split_once('\'')?;
    let (_language, text) = rest.split_once('\'')?;
    let bytes = percent_decode(text.as_bytes(), false).ok()?.into_owned();
    if charset.eq_ignore_ascii_case("utf-8") {
        String::from_utf8(bytes).ok()
    } else if charset.eq_ignore_ascii_case("iso-8859-1") {
        Some(bytes.into_iter().map(char::from).collect())
    } else {
        None
    }
}
