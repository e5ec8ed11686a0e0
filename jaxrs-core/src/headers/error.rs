use std::{error::Error, fmt};

/// The error for a header that cannot be parsed, or a value that cannot be written as a header.
///
/// Its message names the cause.
///
/// ```
/// use jaxrs::headers::{CacheControl, InvalidHeader};
///
/// let error: InvalidHeader = "max-age=soon".parse::<CacheControl>().unwrap_err();
/// assert!(error.to_string().contains("`max-age` needs a number of seconds"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "HeaderValueException")]
pub struct InvalidHeader {
    message: String,
}

impl InvalidHeader {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
        }
    }
}

impl fmt::Display for InvalidHeader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for InvalidHeader {}
