use std::{error::Error, fmt};

/// A header that cannot be parsed, or a value that cannot be written as a header.
///
/// Its message names the cause.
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
