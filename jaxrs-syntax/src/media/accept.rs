//! Parses the two inputs of content negotiation: a client's `Accept` header and a method's
//! `#[produces]`.

use super::grammar::{self, Cursor};
use super::{MediaType, MediaTypeError};

/// A quality of 1, in thousandths.
#[doc(hidden)]
pub const FULL_QUALITY: u16 = 1000;

/// One element of an `Accept` header, borrowed from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MediaRange<'a> {
    /// The type, with its letter case unchanged.
    pub type_: &'a str,
    /// The subtype, with its letter case unchanged.
    pub subtype: &'a str,
    /// The parameters before `q` as they were sent, each with its `;`.
    pub parameters: &'a str,
    /// The quality in thousandths.
    pub q: u16,
}

impl MediaRange<'_> {
    /// 0 for `*/*`, 1 for `text/*`, 2 for `*+suffix` and 3 for a concrete type.
    #[inline]
    pub fn specificity(&self) -> u8 {
        grammar::specificity(self.type_, self.subtype)
    }

    /// Whether any media type matches both this range and `media_type`.
    #[inline]
    pub fn is_compatible(&self, media_type: &MediaType) -> bool {
        grammar::compatible(
            (self.type_, self.subtype),
            (media_type.type_(), media_type.subtype()),
        )
    }

    /// Converts the range, without its `q`. Returns `*/*` if the fields do not form a valid media
    /// type.
    pub fn to_media_type(&self) -> MediaType {
        [self.type_, "/", self.subtype, self.parameters]
            .concat()
            .parse()
            .unwrap_or(MediaType::WILDCARD)
    }
}

/// Parses an `Accept` header without allocating. The iterator ends after its first error.
///
/// It also accepts the non-standard `*` and `q=.2` that old Java clients send.
pub fn parse_accept(header: &str) -> impl Iterator<Item = Result<MediaRange<'_>, MediaTypeError>> {
    let mut cursor = Cursor(header);
    std::iter::from_fn(move || {
        cursor.skip_space();
        while cursor.eat(b',') {
            cursor.skip_space();
        }
        cursor.peek()?;
        Some(media_range(&mut cursor).inspect_err(|_| cursor.0 = ""))
    })
}

#[inline]
fn media_range<'a>(cursor: &mut Cursor<'a>) -> Result<MediaRange<'a>, MediaTypeError> {
    let type_ = cursor.token("a media range such as `text/*`")?;
    let subtype = match type_ {
        "*" if cursor.peek() != Some(b'/') => "*",
        _ => cursor.subtype(type_)?,
    };
    let (start, mut parameters, mut q) = (cursor.0, "", None);
    while let Some((name, value)) = cursor.parameter()? {
        match name {
            _ if q.is_some() => {}
            "q" | "Q" => q = Some(quality("q", value.trim_matches('"'))?),
            _ => parameters = &start[..start.len() - cursor.0.len()],
        }
    }
    match cursor.peek() {
        None | Some(b',') => Ok(MediaRange {
            type_,
            subtype,
            parameters,
            q: q.unwrap_or(FULL_QUALITY),
        }),
        Some(_) => Err(MediaTypeError::expected(
            "`,` or `;` after a media range",
            cursor.0,
        )),
    }
}

/// Parses an argument of `#[produces]`. Returns the type without its `qs`, and `qs` in thousandths.
///
/// # Errors
///
/// Fails unless `text` is a single media type with a valid `qs`. The macros show the message as a
/// compile error.
pub fn parse_produces(text: &str) -> Result<(MediaType, u16), MediaTypeError> {
    let mut cursor = Cursor(text);
    if MediaType::parse_from(&mut cursor).is_ok() && cursor.peek() == Some(b',') {
        return Err(MediaTypeError::new(
            r#"pass each media type as a string of its own, as in `"application/json", "text/csv"`"#,
        ));
    }
    let media_type: MediaType = text.parse()?;
    if media_type.parameter("q").is_some() {
        return Err(MediaTypeError::new(
            "`q` is the client's preference; write `qs` for the server's, as in `text/csv;qs=0.5`",
        ));
    }
    let qs = media_type
        .parameter("qs")
        .map_or(Ok(FULL_QUALITY), |qs| quality("qs", &qs))?;
    Ok((media_type.without_parameter("qs"), qs))
}

#[inline]
fn quality(name: &str, value: &str) -> Result<u16, MediaTypeError> {
    parse_quality(value).ok_or_else(|| {
        MediaTypeError::new(format!(
            "`{name}` must be a number from 0 to 1 with at most three decimals, not {value:?}"
        ))
    })
}

/// Parses a quality from 0 to 1 with at most three decimals into thousandths, so `.2` gives 200.
#[inline]
pub fn parse_quality(text: &str) -> Option<u16> {
    let (mut thousandths, decimals) = match text.as_bytes() {
        [b'0'] => return Some(0),
        [b'1'] => return Some(FULL_QUALITY),
        [b'1', b'.', decimals @ ..] => (FULL_QUALITY, decimals),
        [b'0', b'.', decimals @ ..] => (0, decimals),
        [b'.', decimals @ ..] if !decimals.is_empty() => (0, decimals),
        _ => return None,
    };
    if decimals.len() > 3 || !decimals.iter().all(u8::is_ascii_digit) {
        return None;
    }
    for (digit, weight) in decimals.iter().zip([100, 10, 1]) {
        thousandths += u16::from(digit - b'0') * weight;
    }
    (thousandths <= FULL_QUALITY).then_some(thousandths)
}
