//! The syntax that queries and `application/x-www-form-urlencoded` bodies share.

use std::borrow::Cow;

use http::StatusCode;
use jaxrs_syntax::percent_decode;

use crate::HttpError;
use crate::headers::{CharsetError, decode_text};
use crate::util::into_utf8;

/// Splits a form into names and values, still encoded. Pairs without a name are skipped.
#[inline]
pub(crate) fn form_pairs(form: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let pairs = form.split(|&byte| byte == b'&').map(|pair| {
        match pair.iter().position(|&byte| byte == b'=') {
            Some(at) => (&pair[..at], &pair[at + 1..]),
            None => (pair, &[][..]),
        }
    });
    pairs.filter(|(name, _)| !name.is_empty())
}

/// Decodes the percent-escapes and the charset of a name or value.
pub(crate) fn decode_form_text<'a>(
    text: &'a [u8],
    charset: Option<&str>,
) -> Result<Cow<'a, str>, String> {
    let bytes = percent_decode(text, true).map_err(|error| error.to_string())?;
    let Some(charset) = charset else {
        return into_utf8(bytes).ok_or_else(|| "it is not UTF-8".to_owned());
    };
    match decode_text(&bytes, Some(charset)) {
        Ok(text) => Ok(Cow::Owned(text.into_owned())),
        Err(CharsetError::Unknown(cause) | CharsetError::Malformed(cause)) => Err(cause),
    }
}

#[inline]
pub(crate) fn count_parameters(form: &[u8], limit: usize, place: &str) -> Result<(), HttpError> {
    if form.len() > limit && form_pairs(form).nth(limit).is_some() {
        let detail = format!("the {place} passes the limit of {limit} parameters");
        return Err(HttpError::past_limit(
            StatusCode::BAD_REQUEST,
            "parameters",
            detail,
        ));
    }
    Ok(())
}
