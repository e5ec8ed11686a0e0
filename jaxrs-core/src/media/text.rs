//! A body's bytes as text, by the charset of its media type.

use std::borrow::Cow;

use http::StatusCode;
use jaxrs_syntax::MediaType;

use crate::HttpError;
use crate::headers::{self, CharsetError};

impl From<CharsetError> for HttpError {
    fn from(error: CharsetError) -> Self {
        match error {
            CharsetError::Unknown(cause) => Self::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, cause),
            CharsetError::Malformed(cause) => Self::bad_request(cause),
        }
    }
}

pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    media_type: &MediaType,
) -> Result<Cow<'a, str>, HttpError> {
    Ok(headers::decode_text(
        bytes,
        media_type.charset().as_deref(),
    )?)
}
