//! Media types in headers: Content-Type, Accept, and negotiation between them.

mod accept;
mod coding;
mod text;
mod urlencoded;
mod variant;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue};
use jaxrs_syntax::MediaType;

pub(crate) use self::accept::{Accept, Agreement, Fit};
pub(crate) use self::coding::refuse_undecoded;
pub(crate) use self::text::decode;
pub(crate) use self::urlencoded::{count_parameters, decode_form_text, form_pairs};
pub(crate) use self::variant::{select_variant, varying_headers};
use crate::HttpError;
use crate::util::excerpt;

#[inline]
pub(crate) fn header_value(media_type: &MediaType) -> HeaderValue {
    match media_type.as_static() {
        Some("application/json") => const { HeaderValue::from_static("application/json") },
        Some("application/problem+json") => {
            const { HeaderValue::from_static("application/problem+json") }
        }
        Some("text/plain; charset=utf-8") => {
            const { HeaderValue::from_static("text/plain; charset=utf-8") }
        }
        Some(text) => HeaderValue::from_static(text),
        // A media type's text is always a valid value, so the fallback is never used.
        None => HeaderValue::from_str(media_type.as_str())
            .unwrap_or(HeaderValue::from_static("application/octet-stream")),
    }
}

/// Parses the Content-Type, leniently as to its parameters. An empty header counts as missing.
#[inline]
pub(crate) fn content_type(headers: &HeaderMap) -> Result<Option<MediaType>, HttpError> {
    let Some(value) = headers.get(CONTENT_TYPE).filter(|value| !value.is_empty()) else {
        return Ok(None);
    };
    let label = MediaType::from_label(value.as_bytes());
    label
        .map(Some)
        .map_err(|error| malformed("Content-Type", value, &error))
}

#[cold]
fn malformed(name: &str, value: &HeaderValue, cause: &dyn std::fmt::Display) -> HttpError {
    let value = excerpt(&String::from_utf8_lossy(value.as_bytes()));
    HttpError::bad_request(format!("the {name} header `{value}` is malformed: {cause}"))
}
