//! Text in any charset, and numbers and booleans as text.

use jaxrs_syntax::MediaType;

use super::empty_body;
use crate::entity::scalar_types;
use crate::headers;
use crate::param::parse_scalar;
use crate::util::excerpt;
use crate::workers::{Encoded, MessageBodyReader, ReaderContext};
use crate::{Entity, Error, HttpError};

/// The Content-Type to send with UTF-8 text, or `None` if `media_type` asks for another charset.
fn label_utf8(media_type: &MediaType) -> Option<MediaType> {
    if media_type.as_str() == "text/plain" {
        return Some(MediaType::TEXT_PLAIN_UTF_8);
    }
    match media_type.charset() {
        Some(charset) => charset
            .eq_ignore_ascii_case("utf-8")
            .then(|| media_type.clone()),
        None if media_type.type_() == "text" => media_type.with_parameter("charset", "utf-8").ok(),
        None => Some(media_type.clone()),
    }
}

/// Encodes text in the media type's charset. If that charset is unknown or cannot represent the
/// text, the text is sent as UTF-8 and labelled so.
pub(super) fn encode_text(entity: Entity, media_type: &MediaType) -> Result<Encoded, Error> {
    let mut relabel = label_utf8(media_type);
    if relabel.is_none() {
        let transcoded = entity.as_text().zip(media_type.charset());
        if let Some(bytes) =
            transcoded.and_then(|(text, charset)| headers::encode_text(text, &charset))
        {
            return Ok(Encoded {
                bytes: bytes.into_owned().into(),
                relabel: None,
            });
        }
        relabel = Some(
            media_type
                .without_parameter("charset")
                .with_parameter("charset", "utf-8")?,
        );
    }
    Ok(Encoded {
        bytes: entity.into_raw_bytes().or_else(Entity::expect)?,
        relabel,
    })
}

pub(super) fn encode_scalar(entity: Entity, media_type: &MediaType) -> Result<Encoded, Error> {
    macro_rules! display {
        ($($type:ty),*) => { None$(.or_else(|| entity.downcast_ref::<$type>().map(ToString::to_string)))* };
    }
    let text: Option<String> = scalar_types!(display);
    encode_text(
        text.ok_or("the entity is neither a number nor a boolean")?
            .into(),
        media_type,
    )
}

pub(super) struct TextReader;

impl MessageBodyReader for TextReader {
    type Entity = String;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<String, Error> {
        cx.text().await
    }
}

pub(super) struct ScalarReader;

impl MessageBodyReader for ScalarReader {
    type Entity = Entity;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<Entity, Error> {
        let (text, wanted) = (cx.text().await?, cx.entity_type());
        let text = if text.chars().count() == 1 {
            &text
        } else {
            text.trim()
        };
        if text.is_empty() {
            return Err(empty_body(&format!("a value of type {wanted}")).into());
        }
        macro_rules! parse {
            ($($type:ty),*) => {
                match () {
                    $(() if wanted.is::<$type>() => parse_scalar::<$type>(text).map(Entity::serde),)*
                    () => Err("it is not read from plain text".to_owned()),
                }
            };
        }
        scalar_types!(parse).map_err(|cause| {
            HttpError::bad_request(format!(
                "the body `{}` is not a valid {wanted}: {cause}",
                excerpt(text)
            ))
            .into()
        })
    }
}
