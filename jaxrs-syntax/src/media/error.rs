use std::borrow::Cow;
use std::fmt;

/// The error for text that is not a valid media type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MediaTypeError(Cow<'static, str>);

impl MediaTypeError {
    #[cold]
    pub(super) fn new(message: impl Into<Cow<'static, str>>) -> Self {
        Self(message.into())
    }

    /// The error for finding `rest` where `what` was expected.
    #[cold]
    pub(super) fn expected(what: &str, rest: &str) -> Self {
        Self::new(match rest.chars().next() {
            Some(found) => format!("expected {what}, found {found:?}"),
            None => format!("expected {what}, found the end of the text"),
        })
    }
}

impl fmt::Display for MediaTypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for MediaTypeError {}
