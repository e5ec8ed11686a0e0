//! `application/x-www-form-urlencoded`, in bodies and in queries.

mod de;
mod ser;

use std::borrow::Cow;

use bytes::Bytes;
use jaxrs_syntax::{MediaType, MultiMap};

use crate::entity::AnySerde;
use crate::headers::decode_text;
use crate::media::{count_parameters, decode_form_text, form_pairs};
use crate::model::Annotations;
use crate::util::excerpt;
use crate::workers::{Encoded, MessageBodyReader, ReaderContext};
use crate::{Entity, EntityType, Error, HttpError, Limits};

/// An annotation on the entity of a method that lists the form media type in `#[consumes]`.
pub(crate) struct FormDeclared;

/// Checks that a form's charset is supported and that it has not too many parameters. Returns the
/// form without any byte-order mark, and its charset.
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

    /// Browsers can post forms across sites, so a method reads one only if it declares the type.
    fn is_readable(&self, _: EntityType, annotations: &Annotations, _: &MediaType) -> bool {
        annotations.get::<FormDeclared>().is_some()
    }

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<AnySerde, Error> {
        let pairs = read_pairs(cx).await?;
        de::read(cx.entity_type(), &pairs)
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
    let form = ser::write(&value);
    Ok(Encoded {
        bytes: form
            .map_err(|cause| super::cannot_hold("a form", value, cause))?
            .into(),
        relabel: None,
    })
}
