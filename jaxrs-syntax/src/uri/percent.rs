//! Percent-encoding, and the characters that each part of a URI may hold.

use std::borrow::Cow;

use super::UriError;
use crate::byte_set::ByteSet;

pub(super) const SCHEME: ByteSet = ByteSet::ALPHANUMERIC.with("+-.");
pub(super) const UNRESERVED: ByteSet = ByteSet::ALPHANUMERIC.with("-._~");
pub(super) const HOST: ByteSet = UNRESERVED.with("!$&'()*+,;=");
pub(super) const USER_INFO: ByteSet = HOST.with(":");
pub(super) const AUTHORITY: ByteSet = USER_INFO.with("@");
pub(super) const MATRIX_PARAM: ByteSet = UNRESERVED.with("!$&'()*+,:@");
pub(super) const SEGMENT: ByteSet = MATRIX_PARAM.with("=");
/// A path without matrix parameters.
pub(super) const SEGMENTS: ByteSet = SEGMENT.with("/");
pub(super) const PATH: ByteSet = SEGMENTS.with(";");
pub(super) const QUERY_OR_FRAGMENT: ByteSet = PATH.with("?");
/// The characters that HTML forms leave unencoded in a query, which are fewer than RFC 3986 allows.
pub(super) const FORM: ByteSet = UNRESERVED.with("=&+");
pub(super) const FORM_VALUE: ByteSet = UNRESERVED.with("+");

/// Whether to keep a well-formed `%XX` in the input, or to encode its `%` too.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Escapes {
    Encode,
    Keep,
}

/// Decodes the escape at offset `at`, if there is a well-formed one.
#[inline]
pub(crate) fn escape_at(bytes: &[u8], at: usize) -> Option<u8> {
    let &[b'%', high, low] = bytes.get(at..at + 3)? else {
        return None;
    };
    let digit = |byte: u8| char::from(byte).to_digit(16);
    Some((digit(high)? * 16 + digit(low)?) as u8)
}

pub(super) fn push_escape(out: &mut String, byte: u8) {
    const HEX: &[u8; 16] = b"0123456789ABCDEF";
    out.push('%');
    out.push(char::from(HEX[usize::from(byte >> 4)]));
    out.push(char::from(HEX[usize::from(byte & 15)]));
}

/// Escapes every byte outside `allowed`.
pub(super) fn encode<'a>(text: &'a str, allowed: &ByteSet, escapes: Escapes) -> Cow<'a, str> {
    encode_with(text, allowed, escapes, push_escape)
}

/// Passes every byte outside `allowed` to `escape`.
pub(super) fn encode_with<'a>(
    text: &'a str,
    allowed: &ByteSet,
    escapes: Escapes,
    escape: impl Fn(&mut String, u8),
) -> Cow<'a, str> {
    let bytes = text.as_bytes();
    let mut at = allowed.span(bytes);
    if at == bytes.len() {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len() + 8);
    out.push_str(&text[..at]);
    while let Some(&byte) = bytes.get(at) {
        if escapes == Escapes::Keep && escape_at(bytes, at).is_some() {
            out.push_str(&text[at..at + 3]);
            at += 3;
            continue;
        }
        if allowed.contains(byte) {
            out.push(char::from(byte));
        } else {
            escape(&mut out, byte);
        }
        at += 1;
    }
    Cow::Owned(out)
}

/// Encodes plain text as path segments: `/` is the only delimiter that is left unencoded.
pub(crate) fn encode_segments(text: &str) -> Cow<'_, str> {
    encode(text, &SEGMENTS, Escapes::Encode)
}

/// Replaces each escape with its byte, borrowing if there is nothing to replace.
///
/// # Errors
///
/// Fails if a `%` is not followed by two hexadecimal digits.
#[inline]
pub fn percent_decode(text: &[u8], plus_is_space: bool) -> Result<Cow<'_, [u8]>, UriError> {
    if !needs_decoding(text, plus_is_space) {
        return Ok(Cow::Borrowed(text));
    }
    match decode(text, plus_is_space) {
        (decoded, None) => Ok(Cow::Owned(decoded)),
        (_, Some(at)) => Err(UriError::malformed_escape(&text[at..])),
    }
}

/// Decodes text without failing: malformed escapes stay, and bad UTF-8 becomes U+FFFD.
#[inline]
pub fn percent_decode_lossy(text: &str, plus_is_space: bool) -> Cow<'_, str> {
    if !needs_decoding(text.as_bytes(), plus_is_space) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(into_text(decode(text.as_bytes(), plus_is_space).0))
}

/// Decodes text, failing on a malformed escape but not on bad UTF-8.
pub(super) fn decode_text(text: &str, plus_is_space: bool) -> Result<Cow<'_, str>, UriError> {
    Ok(match percent_decode(text.as_bytes(), plus_is_space)? {
        Cow::Borrowed(_) => Cow::Borrowed(text),
        Cow::Owned(bytes) => Cow::Owned(into_text(bytes)),
    })
}

#[inline]
fn needs_decoding(text: &[u8], plus_is_space: bool) -> bool {
    text.iter()
        .any(|&byte| byte == b'%' || (plus_is_space && byte == b'+'))
}

/// The decoded bytes, and the offset of the first malformed escape.
fn decode(text: &[u8], plus_is_space: bool) -> (Vec<u8>, Option<usize>) {
    let mut out = Vec::with_capacity(text.len());
    let mut malformed = None;
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        match byte {
            b'+' if plus_is_space => out.push(b' '),
            b'%' => {
                let decoded = escape_at(text, at);
                out.push(decoded.unwrap_or(b'%'));
                match decoded {
                    Some(_) => at += 2,
                    None => malformed = malformed.or(Some(at)),
                }
            }
            _ => out.push(byte),
        }
        at += 1;
    }
    (out, malformed)
}

fn into_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}
