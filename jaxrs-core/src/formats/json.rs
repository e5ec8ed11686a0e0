use bytes::Bytes;
use http::StatusCode;
use jaxrs_syntax::MediaType;

use super::json_depth::is_deeper_than;
use super::text::encode_text;
use super::{cannot_hold, empty_body, too_deep};
use crate::body::write_bytes;
use crate::entity::{AnySerde, json_deserializer};
use crate::headers::decode_document;
use crate::workers::{Encoded, ReaderContext};
use crate::{Entity, EntityType, Error, HttpError, Problem};

pub(super) const NAME: &str = "JSON";

pub(super) fn decode(bytes: &[u8], cx: &ReaderContext<'_>) -> Result<Entity, Error> {
    let text = checked_text(bytes, cx.media_type(), cx.limits().nesting)?;
    let (mut json, wanted) = (json_deserializer(&text), cx.entity_type());
    match wanted
        .read_json(&mut json)
        .and_then(|value| json.end().map(|()| value))
    {
        // An array in a merge patch replaces a value whole. Read as a struct, it would set whichever
        // fields happen to come first.
        Ok(_) if cx.media_type().subtype() == "merge-patch+json" => {
            AnySerde::deserialize_structs_as_maps(wanted, &mut json_deserializer(&text))
                .map(|read| read.0)
        }
        Ok(value) => Ok(Entity::boxed(value, wanted)),
        Err(error) => Err(explain(&text, wanted, &error)),
    }
}

fn checked_text<'a>(
    bytes: &'a [u8],
    media_type: &MediaType,
    nesting: usize,
) -> Result<std::borrow::Cow<'a, str>, HttpError> {
    if bytes.starts_with(b"\x1f\x8b") {
        let detail = "the body is compressed with gzip, which is not decoded here";
        return Err(HttpError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail));
    }
    let text = decode_document(bytes, media_type.charset().as_deref())?;
    if is_deeper_than(text.as_bytes(), nesting) {
        return Err(too_deep(NAME, nesting));
    }
    Ok(text)
}

/// The error for JSON that could not be read. It names the field at fault, by reading the body
/// again with path tracking, which is too slow for the first attempt.
#[cold]
fn explain(text: &str, wanted: EntityType, error: &serde_json::Error) -> Error {
    if text.trim().is_empty() {
        return empty_body(NAME).into();
    }
    let tracked = error
        .is_data()
        .then(|| AnySerde::deserialize(wanted, &mut json_deserializer(text)));
    tracked.and_then(Result::err).unwrap_or_else(|| {
        let slip = common_mistake(text, error).unwrap_or_default();
        HttpError::bad_request(format!("the body is not valid JSON: {error}{slip}")).into()
    })
}

/// A hint for common mistakes that serde_json reports only as "expected value".
fn common_mistake(text: &str, error: &serde_json::Error) -> Option<&'static str> {
    let line = text.split('\n').nth(error.line().checked_sub(1)?)?;
    let culprit = line.get(error.column().checked_sub(1)?..)?.chars().next()?;
    match culprit {
        _ if !error.is_syntax() || error.to_string().starts_with("invalid escape") => None,
        '/' | '#' => Some("; JSON has no comments"),
        '`' => Some("; remove the Markdown fence around it"),
        '\'' | '‘' | '’' | '“' | '”' => {
            Some("; JSON's only quotation mark is the straight double one")
        }
        _ => None,
    }
}

pub(super) fn encode(entity: Entity, media_type: &MediaType) -> Result<Encoded, Error> {
    let entity_type = entity.entity_type();
    let json = match entity_type.to_json(entity.as_any().ok_or_else(|| entity_type.not_serde())?) {
        Ok(json) => json,
        // A syntax error means a map key that JSON cannot represent. Errors from the value's own
        // `Serialize` are data errors.
        Err(error) if error.is_syntax() => return Err(cannot_hold(NAME, AnySerde(entity), error)),
        Err(error) => return Err(error.into()),
    };
    in_charset(json, media_type)
}

#[inline]
fn in_charset(json: Bytes, media_type: &MediaType) -> Result<Encoded, Error> {
    match media_type.charset() {
        None => Ok(Encoded {
            bytes: json,
            relabel: None,
        }),
        Some(_) => encode_text(String::from_utf8(json.into())?.into(), media_type),
    }
}

/// Writes a problem with `&`, `<` and `>` escaped. It may quote the client's text, which must not
/// look like markup.
pub(super) fn encode_problem(entity: Entity, media_type: &MediaType) -> Result<Encoded, Error> {
    let problem: Problem = entity.expect()?;
    let mut json = write_bytes(|json| serde_json::to_writer(json, &problem))?;
    // `fold` has no early exit, unlike `any`, so the loop is vectorised.
    let is_markup = |any, byte: &u8| any | matches!(byte, b'&' | b'<' | b'>');
    if json.iter().fold(false, is_markup) {
        json = str::from_utf8(&json)?
            .replace('&', r"\u0026")
            .replace('<', r"\u003c")
            .replace('>', r"\u003e")
            .into();
    }
    in_charset(json, media_type)
}

#[cfg(test)]
mod tests {
    use super::common_mistake;

    #[test]
    fn comments_fences_and_other_quotes_are_named() {
        let slip = |text| {
            let error = serde_json::from_str::<serde_json::Value>(text).unwrap_err();
            common_mistake(text, &error)
        };
        for (text, word) in [
            ("// saved\n{}", "comments"),
            ("{\r\n\"é\": 1 /* one */}", "comments"),
            ("```json\n{}\n```", "fence"),
            ("{'a': 1}", "quotation"),
            ("{\"a\": “b”}", "quotation"),
        ] {
            assert!(slip(text).is_some_and(|slip| slip.contains(word)), "{text}");
        }
        for text in ["{\"a\": 1,}", "\"a/", r#""it\'s""#, ""] {
            assert_eq!(slip(text), None, "{text}");
        }
    }
}
