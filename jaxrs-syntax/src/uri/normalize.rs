//! Syntax-based normalisation of paths (RFC 3986 section 6.2.2).

use std::borrow::Cow;

use super::UriError;
use super::percent::{PATH, SEGMENTS, UNRESERVED, escape_at, push_escape};
use crate::byte_set::ByteSet;

/// Whether `path` is certain to be normalised already, with no escapes or matrix parameters.
///
/// This is a fast, cautious test: it returns `false` if any segment starts with a dot.
#[inline]
pub fn is_plain_path(path: &str) -> bool {
    const DOTLESS: ByteSet = SEGMENTS.without(b'.');
    DOTLESS.contains_all(path)
        || (SEGMENTS.contains_all(path) && !path.starts_with('.') && !path.contains("/."))
}

/// Normalises a request's path for matching.
///
/// Escapes are put in upper case, escaped unreserved characters are decoded, bytes that are illegal
/// in a path are encoded, and dot segments are removed. Empty segments are kept.
///
/// # Errors
///
/// Fails if a `%` is not followed by two hexadecimal digits.
pub fn normalize_path(path: &str) -> Result<Cow<'_, str>, UriError> {
    let path = normalize_escapes(path)?;
    if path.split('/').any(is_dot_segment) {
        return Ok(Cow::Owned(remove_dot_segments(&path)));
    }
    Ok(path)
}

pub(crate) fn is_dot_segment(segment: &str) -> bool {
    matches!(segment, "." | "..")
}

pub(crate) fn normalize_escapes(path: &str) -> Result<Cow<'_, str>, UriError> {
    if PATH.contains_all(path) {
        return Ok(Cow::Borrowed(path));
    }
    let bytes = path.as_bytes();
    let mut out = String::with_capacity(path.len());
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let (byte, raw, width) = match escape_at(bytes, at) {
            Some(decoded) => (decoded, &UNRESERVED, 3),
            None if byte == b'%' => return Err(UriError::malformed_escape(&bytes[at..])),
            None => (byte, &PATH, 1),
        };
        if raw.contains(byte) {
            out.push(char::from(byte));
        } else {
            push_escape(&mut out, byte);
        }
        at += width;
    }
    Ok(if out == path {
        Cow::Borrowed(path)
    } else {
        Cow::Owned(out)
    })
}

/// Removes `.` and `..` segments, as in RFC 3986 section 5.2.4.
pub(super) fn remove_dot_segments(mut path: &str) -> String {
    while let Some(rest) = path.strip_prefix("./").or_else(|| path.strip_prefix("../")) {
        path = rest;
    }
    let mut out = String::with_capacity(path.len());
    let mut segments = path.split('/').peekable();
    out.extend(segments.next().filter(|first| !is_dot_segment(first)));
    while let Some(segment) = segments.next() {
        if segment == ".." {
            out.truncate(out.rfind('/').unwrap_or(0));
        }
        if !is_dot_segment(segment) {
            out.push('/');
            out.push_str(segment);
        } else if segments.peek().is_none() {
            out.push('/');
        }
    }
    out
}
