use std::cell::Cell;
use std::ops::Range;

use http::StatusCode;
use quick_xml::events::Event;
use serde::de::{Deserializer, Error as _, Visitor, value};

use super::text::encode_text;
use super::{empty_body, too_deep};
use crate::entity::AnySerde;
use crate::headers::decode_document;
use crate::provider::Registration;
use crate::workers::{MessageBodyReader, MessageBodyWriter, ReaderContext, WriterContext};
use crate::{EntityType, Error, HttpError};

/// Reads and writes every serde type as `application/xml`, `text/xml` or a declared `+xml` type.
/// Needs the `xml` feature.
///
/// A struct's element has the struct's name. A sequence is `<items>` with an `<item>` for each, and
/// anything else `<value>`. XML has no null, so give an `Option` field `skip_serializing_if`.
/// Documents with a DOCTYPE are refused.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Xml;

crate::provider::ready_made!(Xml, |registration: Registration<Xml>| {
    let types = ["application/xml", "text/xml", "*/*+xml"].into_iter();
    // `*/*+xml` is not offered: browsers ask for application/xhtml+xml, which they would run.
    types
        .fold(registration, |all, one| all.consumes(one).produces(one))
        .offering(2)
        .reader()
        .writer()
});

impl MessageBodyReader for Xml {
    type Entity = AnySerde;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<AnySerde, Error> {
        let (bytes, wanted) = (cx.input().bytes().await?, cx.entity_type());
        let charset = cx
            .media_type()
            .charset()
            .map(String::from)
            .or_else(|| declared_encoding(&bytes));
        let xml = decode_document(&bytes, charset.as_deref()).map_err(HttpError::from)?;
        let nesting = cx.limits().nesting;
        let root = find_root(&xml, nesting)?;
        let span = if wants_sequence(wanted) {
            root.content
        } else {
            root.element
        };
        let mut deserializer =
            quick_xml::de::Deserializer::from_str(xml.get(span).unwrap_or_default());
        deserializer.recursion_limit(nesting.saturating_mul(2));
        AnySerde::deserialize(wanted, &mut deserializer)
    }
}

fn declared_encoding(xml: &[u8]) -> Option<String> {
    let declaration = xml
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let (_, rest) = std::str::from_utf8(declaration)
        .ok()?
        .split_once("encoding")?;
    let name = rest.split(['"', '\'']).nth(1)?;
    // A declaration that reads as ASCII is not in UTF-16, whatever it says.
    (!name.to_ascii_lowercase().starts_with("utf")).then(|| name.to_owned())
}

#[derive(Default)]
struct Root {
    element: Range<usize>,
    content: Range<usize>,
}

/// Checks that `xml` is one element of bounded depth, and says where it stands.
fn find_root(xml: &str, nesting: usize) -> Result<Root, HttpError> {
    let malformed =
        |cause: &str| HttpError::bad_request(format!("the body is not valid XML: {cause}"));
    let is_blank = |text: &str| text.trim().is_empty();
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut root: Option<Root> = None;
    let mut depth: usize = 0;
    loop {
        let before = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|error| malformed(&error.to_string()))?;
        let after = reader.buffer_position() as usize;
        match event {
            Event::Start(_) | Event::Empty(_) if depth == nesting => {
                return Err(too_deep("XML", nesting));
            }
            Event::Start(_) | Event::Empty(_) => {
                if depth == 0
                    && root
                        .replace(Root {
                            element: before..after,
                            content: after..after,
                        })
                        .is_some()
                {
                    return Err(malformed("it has more than one root element"));
                }
                depth += usize::from(matches!(event, Event::Start(_)));
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                let root = root.get_or_insert_default();
                (root.content.end, root.element.end) = (before, after);
            }
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_)
                if depth == 0 && !xml.get(before..after).is_some_and(is_blank) =>
            {
                return Err(malformed("it has text outside the root element"));
            }
            Event::DocType(_) => return Err(malformed("a DOCTYPE is not allowed")),
            Event::Eof if depth > 0 => return Err(malformed("an element is not closed")),
            Event::Eof => return root.ok_or_else(|| empty_body("XML")),
            _ => {}
        }
    }
}

fn wants_sequence(wanted: EntityType) -> bool {
    let asked = Cell::new(false);
    // The attempt always fails; what counts is the question that the type asked.
    AnySerde::deserialize(wanted, SequenceProbe(&asked)).is_err() && asked.get()
}

struct SequenceProbe<'a>(&'a Cell<bool>);

impl<'de> Deserializer<'de> for SequenceProbe<'_> {
    type Error = value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(value::Error::custom("only a probe"))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        self.0.set(true);
        self.deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct tuple_struct map struct enum identifier ignored_any
    }
}

impl MessageBodyWriter for Xml {
    type Entity = AnySerde;

    async fn write_to(&self, value: AnySerde, cx: &mut WriterContext<'_>) -> Result<(), Error> {
        let encoded = encode_text(to_xml(&value)?.into(), cx.media_type())?;
        if let Some(media_type) = encoded.relabel {
            cx.set_media_type(media_type);
        }
        Ok(cx.output().send_whole(encoded.bytes).await?)
    }
}

fn to_xml(value: &AnySerde) -> Result<String, Error> {
    let elements = |fallback| {
        quick_xml::se::to_string(value)
            .or_else(|_| quick_xml::se::to_string_with_root(fallback, value))
    };
    // JSON's first byte tells a sequence from the rest; the full buffer then stops the writing.
    let mut first = [0];
    let _ = serde_json::to_writer(&mut first[..], value);
    let xml = if first == *b"[" {
        format!("<items>{}</items>", elements("item")?)
    } else {
        elements("value")?
    };
    match xml
        .chars()
        .find(|&c| (c < ' ' && !"\t\n\r".contains(c)) || matches!(c, '\u{FFFE}' | '\u{FFFF}'))
    {
        Some(illegal) => {
            let detail = format!(
                "XML cannot hold the character U+{:04X}; accept another type",
                u32::from(illegal)
            );
            Err(HttpError::new(StatusCode::NOT_ACCEPTABLE, detail).into())
        }
        None => Ok(xml),
    }
}
