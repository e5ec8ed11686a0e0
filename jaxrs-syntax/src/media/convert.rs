use super::{MediaType, MediaTypeError};

impl AsRef<str> for MediaType {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl From<&Self> for MediaType {
    fn from(media_type: &Self) -> Self {
        media_type.clone()
    }
}

impl TryFrom<&str> for MediaType {
    type Error = MediaTypeError;

    fn try_from(text: &str) -> Result<Self, MediaTypeError> {
        text.parse()
    }
}

impl TryFrom<String> for MediaType {
    type Error = MediaTypeError;

    fn try_from(text: String) -> Result<Self, MediaTypeError> {
        text.parse()
    }
}

/// `mime` accepts a few things that HTTP does not. Malformed parameters are dropped, and a type
/// such as `*/json` becomes `application/octet-stream`.
impl From<mime::Mime> for MediaType {
    fn from(mime: mime::Mime) -> Self {
        (mime.as_ref().parse())
            .or_else(|_| mime.essence_str().parse())
            .unwrap_or(Self::APPLICATION_OCTET_STREAM)
    }
}

/// Fails for the legal parameter values that `mime` cannot hold, such as an empty one.
impl TryFrom<MediaType> for mime::Mime {
    type Error = MediaTypeError;

    fn try_from(media_type: MediaType) -> Result<Self, MediaTypeError> {
        media_type.as_str().parse().map_err(|error| {
            MediaTypeError::new(format!(
                "the `mime` crate cannot represent `{media_type}`: {error}"
            ))
        })
    }
}
