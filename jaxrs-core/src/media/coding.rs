//! Refuses request bodies whose Content-Encoding no interceptor has decoded.

use http::header::{ACCEPT_ENCODING, CONTENT_ENCODING};
use http::{HeaderMap, HeaderValue, StatusCode};

use crate::body::BodyInput;
use crate::headers::{decode_text, members};
use crate::util::excerpt;
use crate::{Error, HttpError};

/// Answers 415 if the body is still encoded, because a parser would misread it.
#[inline]
pub(crate) async fn refuse_undecoded(
    headers: &HeaderMap,
    input: &mut BodyInput,
) -> Result<(), Error> {
    match headers.contains_key(CONTENT_ENCODING) {
        true => Box::pin(check(headers, input)).await,
        false => Ok(()),
    }
}

async fn check(headers: &HeaderMap, input: &mut BodyInput) -> Result<(), Error> {
    let codings = members(headers, CONTENT_ENCODING).map(String::from_utf8_lossy);
    let Some(coding) = codings.filter(|name| is_coding(name)).last() else {
        return Ok(());
    };
    // A decoder need not remove the header, so a body that a provider has replaced counts as
    // decoded. But a filter that only logs the body replaces it too, so check the first bytes as
    // well.
    let is_as_sent = input.is_as_sent;
    let start = input.peek().await?;
    if start.is_empty() || !(is_as_sent || looks_compressed(start)) {
        return Ok(());
    }
    let coding = excerpt(&coding);
    let detail = format!("the body has the Content-Encoding `{coding}`, which is not decoded here");
    let refusal = HttpError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail);
    Err(refusal
        .with_header(ACCEPT_ENCODING, HeaderValue::from_static("identity"))
        .into())
}

/// Whether `name` is a real content coding. Some clients put a charset or a mail transfer encoding
/// in the header, and send the body unencoded.
fn is_coding(name: &str) -> bool {
    let unchanged = ["identity", "none", "binary", "8bit", "7bit"];
    !unchanged
        .iter()
        .any(|known| name.eq_ignore_ascii_case(known))
        && decode_text(b"", Some(name)).is_err()
}

/// Whether these are the first bytes of gzip, zlib or Zstandard.
fn looks_compressed(start: &[u8]) -> bool {
    matches!(
        start,
        [0x1F, 0x8B, ..] | [0x78, 0x01 | 0x9C | 0xDA, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..]
    )
}
