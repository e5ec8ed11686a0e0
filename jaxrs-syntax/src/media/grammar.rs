//! What media types and media ranges share: their syntax, and the meaning of wildcards.

use std::borrow::Cow;

use super::MediaTypeError;
use crate::byte_set::ByteSet;

const TOKEN: ByteSet = ByteSet::ALPHANUMERIC.with("!#$%&'*+-.^_`|~");

/// Whether `text` is a token of RFC 9110 section 5.6.2, as methods and header names must be.
pub fn is_token(text: &str) -> bool {
    !text.is_empty() && TOKEN.contains_all(text)
}

/// Whether a quoted string can hold `byte`, escaped if necessary.
pub(super) fn is_quotable(byte: u8) -> bool {
    byte == b'\t' || !byte.is_ascii_control()
}

/// The text that is still to be parsed.
pub(super) struct Cursor<'a>(pub(super) &'a str);

impl<'a> Cursor<'a> {
    #[inline]
    pub(super) fn peek(&self) -> Option<u8> {
        self.0.bytes().next()
    }

    #[inline]
    pub(super) fn eat(&mut self, ascii: u8) -> bool {
        let found = self.peek() == Some(ascii);
        if found {
            self.take(1);
        }
        found
    }

    #[inline]
    pub(super) fn skip_space(&mut self) {
        while self.eat(b' ') || self.eat(b'\t') {}
    }

    #[inline]
    fn take(&mut self, len: usize) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(len);
        taken
    }

    #[inline]
    pub(super) fn token(&mut self, what: &str) -> Result<&'a str, MediaTypeError> {
        match TOKEN.span(self.0.as_bytes()) {
            0 => Err(MediaTypeError::expected(what, self.0)),
            len => Ok(self.take(len)),
        }
    }

    /// Parses the `/` and the subtype that follow `type_`.
    #[inline]
    pub(super) fn subtype(&mut self, type_: &str) -> Result<&'a str, MediaTypeError> {
        if !self.eat(b'/') {
            return Err(MediaTypeError::expected(
                "`/` and a subtype, as in `text/plain`",
                self.0,
            ));
        }
        let subtype = self.token("a subtype after `/`")?;
        if type_ == "*" && !is_wildcard(subtype) {
            return Err(MediaTypeError::new(
                "a wildcard type needs a wildcard subtype, as in `*/*`",
            ));
        }
        Ok(subtype)
    }

    /// Parses the next parameter into its name and its raw value. Empty parameters are legal, and
    /// are skipped.
    #[inline]
    pub(super) fn parameter(&mut self) -> Result<Option<(&'a str, &'a str)>, MediaTypeError> {
        self.skip_space();
        while self.eat(b';') {
            self.skip_space();
            if matches!(self.peek(), None | Some(b';' | b',')) {
                continue;
            }
            let name = self.token("a parameter name after `;`")?;
            self.skip_space();
            if !self.eat(b'=') {
                return Err(MediaTypeError::expected(
                    "`=` after the parameter name",
                    self.0,
                ));
            }
            self.skip_space();
            let value = match self.peek() {
                Some(b'"') => self.quoted()?,
                _ => self.token("a parameter value after `=`")?,
            };
            return Ok(Some((name, value)));
        }
        Ok(None)
    }

    fn quoted(&mut self) -> Result<&'a str, MediaTypeError> {
        let mut escaped = false;
        for (at, byte) in self.0.bytes().enumerate().skip(1) {
            if !is_quotable(byte) {
                return Err(MediaTypeError::new(
                    "a parameter value holds a control character",
                ));
            }
            if byte == b'"' && !escaped {
                return Ok(self.take(at + 1));
            }
            escaped = byte == b'\\' && !escaped;
        }
        Err(MediaTypeError::new(
            "a quoted parameter value is not closed",
        ))
    }
}

/// Removes the quotes and escapes from a raw value that [`Cursor::parameter`] returned.
pub(super) fn unquote(value: &str) -> Cow<'_, str> {
    let inner = value
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(value);
    if !inner.contains('\\') {
        return Cow::Borrowed(inner);
    }
    let mut chars = inner.chars();
    let unescaped = std::iter::from_fn(|| match chars.next()? {
        '\\' => chars.next(),
        other => Some(other),
    });
    Cow::Owned(unescaped.collect())
}

/// Appends a parameter in canonical form.
pub(super) fn push_parameter(out: &mut String, name: &str, value: &str) {
    out.push_str("; ");
    out.extend(name.chars().map(|c| c.to_ascii_lowercase()));
    out.push('=');
    if is_token(value) {
        out.push_str(value);
        return;
    }
    out.push('"');
    for c in value.chars() {
        if matches!(c, '"' | '\\') {
            out.push('\\');
        }
        out.push(c);
    }
    out.push('"');
}

#[inline]
fn is_wildcard(subtype: &str) -> bool {
    matches!(subtype.as_bytes(), [b'*'] | [b'*', b'+', ..])
}

#[inline]
pub(super) const fn specificity(type_: &str, subtype: &str) -> u8 {
    match (type_.as_bytes(), subtype.as_bytes()) {
        ([b'*'], [b'*']) => 0,
        (_, [b'*']) => 1,
        (_, [b'*', b'+', ..]) => 2,
        _ => 3,
    }
}

/// Whether any media type matches both `(type, subtype)` pairs.
#[inline]
pub(super) fn compatible(a: (&str, &str), b: (&str, &str)) -> bool {
    // Compare the subtypes first, because their lengths usually differ, which ends the comparison
    // early.
    let same = |a: &str, b: &str| a == b || a.eq_ignore_ascii_case(b);
    (same(a.1, b.1) || covers(a.1, b.1) || covers(b.1, a.1))
        && (a.0 == "*" || b.0 == "*" || same(a.0, b.0))
}

#[inline]
fn covers(wildcard: &str, subtype: &str) -> bool {
    if !is_wildcard(wildcard) {
        return false;
    }
    let suffix = &wildcard.as_bytes()[1..];
    let start = subtype.len().checked_sub(suffix.len());
    start.is_some_and(|start| subtype.as_bytes()[start..].eq_ignore_ascii_case(suffix))
}
