use std::{fmt, str::FromStr};

use http::HeaderValue;
use jaxrs_syntax::MediaType;

use super::{InvalidHeader, grammar::push_encoded};

/// The suffix that gzip adds to a tag, because the compressed bytes are a different representation.
pub(super) const GZIP_SUFFIX: &[u8] = b"-gzip";

/// The value of an `ETag` header: an opaque name for one version of a representation.
///
/// ```
/// use jaxrs::headers::EntityTag;
///
/// assert_eq!(EntityTag::strong("v1").to_string(), r#""v1""#);
/// assert_eq!(r#"W/"v1""#.parse(), Ok(EntityTag::weak("v1")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "ETag")]
pub struct EntityTag {
    tag: String,
    is_weak: bool,
}

impl EntityTag {
    /// Creates a strong tag, which must change whenever the representation's bytes do.
    ///
    /// Give the text without quotes. Spaces, quotes, control characters, non-ASCII text and `%` are
    /// percent-encoded, so any text is allowed and different texts give different tags. To keep a
    /// tag from a header exactly as it is, parse it instead.
    pub fn strong(tag: impl Into<String>) -> Self {
        Self::escaping(tag.into(), false)
    }

    /// Creates a weak tag, which need change only when the representation's meaning does.
    ///
    /// A weak tag can produce a 304, but never satisfies `If-Match` or `If-Range`. The text is
    /// encoded as for [`strong`](Self::strong).
    pub fn weak(tag: impl Into<String>) -> Self {
        Self::escaping(tag.into(), true)
    }

    fn escaping(text: String, is_weak: bool) -> Self {
        let is_plain = |byte: u8| byte.is_ascii_graphic() && !matches!(byte, b'"' | b'%');
        if text.bytes().all(is_plain) {
            return Self { tag: text, is_weak };
        }
        let mut tag = String::new();
        push_encoded(&mut tag, &text, is_plain);
        Self { tag, is_weak }
    }

    /// The text between the quotes, as it is sent.
    #[doc(alias = "getValue")]
    pub fn tag(&self) -> &str {
        &self.tag
    }

    /// Whether the tag is written with `W/`.
    #[doc(alias = "isWeak")]
    pub fn is_weak(&self) -> bool {
        self.is_weak
    }

    pub(crate) fn to_header_value(&self) -> HeaderValue {
        let opening = if self.is_weak { "W/\"" } else { "\"" };
        let mut text = String::with_capacity(opening.len() + self.tag.len() + 1);
        text.extend([opening, &self.tag, "\""]);
        HeaderValue::try_from(text).expect("a tag holds no control characters")
    }
}

impl From<EntityTag> for HeaderValue {
    fn from(tag: EntityTag) -> Self {
        tag.to_header_value()
    }
}

impl fmt::Display for EntityTag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefix = if self.is_weak { "W/" } else { "" };
        write!(f, "{prefix}\"{}\"", self.tag)
    }
}

impl FromStr for EntityTag {
    type Err = InvalidHeader;

    fn from_str(text: &str) -> Result<Self, InvalidHeader> {
        let raw = RawTag::parse(text.as_bytes()).ok_or_else(|| {
            InvalidHeader::new(r#"an entity tag is quoted text without spaces: "v1" or W/"v1""#)
        })?;
        Ok(Self {
            tag: String::from_utf8_lossy(raw.tag).into_owned(),
            is_weak: raw.is_weak,
        })
    }
}

/// A tag borrowed from a header, where it need not be UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RawTag<'a> {
    pub(super) tag: &'a [u8],
    pub(super) is_weak: bool,
}

impl<'a> RawTag<'a> {
    /// Parses input that is exactly one tag.
    pub(super) fn parse(input: &'a [u8]) -> Option<Self> {
        let (tag, rest) = Self::split_first(input.trim_ascii())?;
        rest.is_empty().then_some(tag)
    }

    /// Parses the tag that `input` starts with, and returns what follows it too.
    pub(super) fn split_first(input: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let after_weak = input.strip_prefix(b"W/");
        let inside = after_weak.unwrap_or(input).strip_prefix(b"\"")?;
        let end = inside
            .iter()
            .position(|byte| matches!(byte, 0..=b' ' | b'"' | 0x7F))?;
        let (tag, rest) = inside.split_at(end);
        Some((
            Self {
                tag,
                is_weak: after_weak.is_some(),
            },
            rest.strip_prefix(b"\"")?,
        ))
    }
}

/// The suffix added to a strong tag when the response is not in its method's default type, such as
/// `;application/xml`.
pub(super) fn type_suffix(media_type: &MediaType) -> String {
    let mut suffix = String::from(";");
    let is_plain = |byte: u8| !matches!(byte, b'"' | b',' | b'%');
    push_encoded(
        &mut suffix,
        &media_type.as_str().replace("; ", ";"),
        is_plain,
    );
    suffix
}

/// The tag of the representation in `media_type`, or `None` if `etag` is not a strong tag.
pub(crate) fn representation_etag(
    etag: &HeaderValue,
    media_type: &MediaType,
) -> Option<HeaderValue> {
    let raw = RawTag::parse(etag.as_bytes()).filter(|raw| !raw.is_weak)?;
    let suffix = type_suffix(media_type);
    HeaderValue::try_from([b"\"", raw.tag, suffix.as_bytes(), b"\""].concat()).ok()
}

/// The tag of the compressed form, `"v1-gzip"` for `"v1"`, or `None` if `etag` is not a tag.
pub(crate) fn gzip_etag(etag: &HeaderValue) -> Option<HeaderValue> {
    let raw = RawTag::parse(etag.as_bytes())?;
    let opening: &[u8] = if raw.is_weak { b"W/\"" } else { b"\"" };
    HeaderValue::try_from([opening, raw.tag, GZIP_SUFFIX, b"\""].concat()).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_makes_a_distinct_tag_that_parses_back() {
        let tag = EntityTag::strong("a \"é\"\r\n");
        assert_eq!(tag.to_header_value(), "\"a%20%22%C3%A9%22%0D%0A\"");
        assert_eq!(tag.to_string().parse(), Ok(tag));
        assert_ne!(EntityTag::strong("a b"), EntityTag::strong("a%20b"));
    }

    #[test]
    fn malformed_tags_are_refused() {
        for text in [
            "", "v1", "\"", "\"v1", "w/\"v1\"", "\"a b\"", "\"a\"b", "\"a\n\"", "*",
        ] {
            assert!(text.parse::<EntityTag>().is_err(), "{text:?}");
        }
    }

    #[test]
    fn gzip_keeps_the_strength() {
        let gzip = |text| gzip_etag(&HeaderValue::from_static(text));
        assert_eq!(gzip("\"v1\"").unwrap(), "\"v1-gzip\"");
        assert_eq!(gzip("W/\"v1\"").unwrap(), "W/\"v1-gzip\"");
        assert_eq!(gzip("v1"), None);
    }
}
