//! `application/x-www-form-urlencoded`, in bodies and in queries.

use std::borrow::Cow;

use bytes::Bytes;
use http::StatusCode;
use jaxrs_syntax::{MediaType, MultiMap, percent_decode};

use crate::entity::AnySerde;
use crate::headers::{CharsetError, decode_text};
use crate::model::Annotations;
use crate::util::{excerpt, into_utf8};
use crate::workers::{Encoded, MessageBodyReader, ReaderContext};
use crate::{Entity, EntityType, Error, HttpError, Limits};

/// Annotates the entity of a method that names the form type in `#[consumes]`.
pub(crate) struct FormDeclared;

/// The names and values, still encoded. Those without a name are skipped.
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

/// Undoes the escapes and the charset of a name or value, or says why it cannot.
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

/// A body's pairs and their charset, once the charset is known and the pairs are few enough.
pub(crate) fn checked_form(
    body: Bytes,
    media_type: &MediaType,
    limits: &Limits,
) -> Result<(Bytes, Option<String>), HttpError> {
    let form = body.slice_ref(body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&body));
    count_parameters(&form, limits.parameters, "form")?;
    let charset = media_type.charset().map(Cow::into_owned);
    decode_text(b"", charset.as_deref())?;
    Ok((form, charset))
}

async fn read_pairs(cx: &mut ReaderContext<'_>) -> Result<Vec<(String, String)>, Error> {
    let (form, charset) = checked_form(cx.input().bytes().await?, cx.media_type(), cx.limits())?;
    let decode = |name: &[u8], text: &[u8]| {
        decode_form_text(text, charset.as_deref())
            .map(Cow::into_owned)
            .map_err(|cause| {
                let name = excerpt(&String::from_utf8_lossy(name));
                HttpError::bad_request(format!("the form parameter `{name}` is malformed: {cause}"))
            })
    };
    form_pairs(&form)
        .map(|(name, value)| Ok((decode(name, name)?, decode(name, value)?)))
        .collect()
}

pub(super) struct FormReader;

impl MessageBodyReader for FormReader {
    type Entity = MultiMap;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<MultiMap, Error> {
        Ok(read_pairs(cx).await?.into_iter().collect())
    }
}

pub(super) struct SerdeFormReader;

impl MessageBodyReader for SerdeFormReader {
    type Entity = AnySerde;

    /// Browsers post forms across sites, so a method has to ask for them.
    fn is_readable(&self, _: EntityType, annotations: &Annotations, _: &MediaType) -> bool {
        annotations.get::<FormDeclared>().is_some()
    }

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<AnySerde, Error> {
        let pairs = read_pairs(cx).await?;
        let utf8 = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(pairs)
            .finish();
        AnySerde::deserialize(
            cx.entity_type(),
            serde_html_form::Deserializer::from_bytes(utf8.as_bytes()),
        )
    }
}

pub(super) fn encode_map(entity: Entity, _: &MediaType) -> Result<Encoded, Error> {
    let mut form = form_urlencoded::Serializer::new(String::new());
    for (name, values) in entity.expect::<MultiMap>()?.iter() {
        form.extend_pairs(values.iter().map(|value| (name, value)));
    }
    Ok(Encoded {
        bytes: form.finish().into(),
        relabel: None,
    })
}

pub(super) fn encode_serde(entity: Entity, _: &MediaType) -> Result<Encoded, Error> {
    let value = AnySerde(entity);
    let form = serde_html_form::to_string(&value);
    Ok(Encoded {
        bytes: form
            .map_err(|cause| super::cannot_hold("a form", value, cause))?
            .into(),
        relabel: None,
    })
}
