use std::fmt;

/// The error for a URI or a URI template that could not be parsed, decoded or built.
#[doc(alias = "UriBuilderException", alias = "URISyntaxException")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UriError(Box<str>);

impl UriError {
    #[cold]
    pub(crate) fn new(message: impl Into<Box<str>>) -> Self {
        Self(message.into())
    }

    /// The error for a `%` at the start of `rest` that is not followed by two hexadecimal digits.
    #[cold]
    pub(crate) fn malformed_escape(rest: &[u8]) -> Self {
        Self::new(format!(
            "malformed percent-escape `{}`: `%` must be followed by two hexadecimal digits",
            rest[..rest.len().min(3)].escape_ascii()
        ))
    }
}

impl fmt::Display for UriError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UriError {}
