//! A serde deserializer for CBOR whose syntax and depth have already been checked.
//!
//! ciborium's own deserializer is not used, because it accepts only the encoding that its
//! serializer would choose, and loses its place when an array is longer than the tuple being read.

use std::borrow::Cow;

use ciborium_ll::{Header, simple, tag};
use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error as _, Unexpected, Visitor};

use super::access::{Entries, TAG_ENUM, Tagged, Variant};
use super::number::Number;
use crate::entity::Cause;

/// The tags of arrays whose numbers are packed into bytes, from RFC 8746. 64 and 68 hold plain bytes.
const PACKED_ARRAYS: [std::ops::RangeInclusive<u64>; 2] = [65..=67, 69..=87];
/// The tags that refer back to an earlier string or value by its number.
const REFERENCES: [u64; 2] = [25, 29];

pub(super) struct Decoder<'a> {
    rest: &'a [u8],
    /// Whether `deserialize_any` passes tags to the visitor, which `ciborium::Value` needs.
    shows_tags: bool,
    pub(super) has_shown_tag: bool,
    takes_nan: bool,
    /// Whether the next item is a map's key.
    pub(super) is_key: bool,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(cbor: &'a [u8], shows_tags: bool, takes_nan: bool) -> Self {
        Self {
            rest: cbor,
            shows_tags,
            has_shown_tag: false,
            takes_nan,
            is_key: false,
        }
    }

    pub(super) fn peek(&self) -> Result<Header, Cause> {
        let mut heads = ciborium_ll::Decoder::from(self.rest);
        heads.pull().map_err(|_| malformed())
    }

    pub(super) fn head(&mut self) -> Result<Header, Cause> {
        let mut heads = ciborium_ll::Decoder::from(&mut self.rest);
        heads.pull().map_err(|_| malformed())
    }

    /// Reads the next head, skipping tags that only annotate an item.
    fn untagged_head(&mut self) -> Result<Header, Cause> {
        loop {
            match self.head()? {
                head @ Header::Tag(tag::BIGPOS | tag::BIGNEG) => return Ok(head),
                Header::Tag(tag) if REFERENCES.contains(&tag) => return Err(unsupported(tag)),
                Header::Tag(_) => {}
                head => return Ok(head),
            }
        }
    }

    /// The contents of a byte or text string, which comes in chunks if it has no length.
    fn bytes(&mut self, len: Option<usize>) -> Result<Cow<'a, [u8]>, Cause> {
        if let Some(len) = len {
            return Ok(self.rest.split_off(..len).ok_or_else(malformed)?.into());
        }
        let mut joined = Vec::new();
        loop {
            match self.head()? {
                Header::Break => return Ok(joined.into()),
                Header::Bytes(len @ Some(_)) | Header::Text(len @ Some(_)) => {
                    joined.extend_from_slice(&self.bytes(len)?);
                }
                _ => return Err(malformed()),
            }
        }
    }

    fn text(&mut self, len: Option<usize>) -> Result<Cow<'a, str>, Cause> {
        crate::util::into_utf8(self.bytes(len)?).ok_or_else(malformed)
    }

    /// The number that starts with `head`, if it is one.
    fn number(&mut self, head: Header) -> Result<Option<Number>, Cause> {
        Ok(Some(match head {
            Header::Positive(number) => Number::Unsigned(number.into()),
            Header::Negative(number) => Number::Negative(!i128::from(number)),
            Header::Float(number) if number.is_nan() && !self.takes_nan => {
                return Err(Cause::custom("expected a number, found NaN"));
            }
            Header::Float(number) => Number::Float(number),
            Header::Tag(tag) => match self.head()? {
                Header::Bytes(len) => Number::big(tag == tag::BIGNEG, &self.bytes(len)?)?,
                _ => return Err(Cause::custom("a big integer must be a byte string")),
            },
            _ => return Ok(None),
        }))
    }

    /// Hands `visitor` a number, after `convert` has made it the kind that was asked for.
    fn visit_number<'de, V: Visitor<'de>>(
        &mut self,
        visitor: V,
        convert: fn(Number, V) -> Result<V::Value, Cause>,
    ) -> Result<V::Value, Cause> {
        let head = self.untagged_head()?;
        if let Some(number) = self.number(head)? {
            return convert(number, visitor);
        }
        match head {
            // The keys of a JavaScript object are always text.
            Header::Text(len) if self.is_key => {
                let text = self.text(len)?;
                match Number::parse_integer(&text) {
                    Some(number) => convert(number, visitor),
                    None => visitor.visit_str(&text),
                }
            }
            head => self.visit(head, visitor),
        }
    }

    fn visit<'de, V: Visitor<'de>>(&mut self, head: Header, visitor: V) -> Result<V::Value, Cause> {
        match head {
            Header::Array(len) => Entries::read(self, len, |items| visitor.visit_seq(items)),
            Header::Map(len) => Entries::read(self, len, |entries| visitor.visit_map(entries)),
            Header::Text(len) => visitor.visit_str(&self.text(len)?),
            Header::Bytes(len) => visitor.visit_bytes(&self.bytes(len)?),
            Header::Simple(simple::FALSE) => visitor.visit_bool(false),
            Header::Simple(simple::TRUE) => visitor.visit_bool(true),
            Header::Simple(simple::NULL | simple::UNDEFINED) => visitor.visit_unit(),
            head => self.number(head)?.ok_or_else(malformed)?.visit(visitor),
        }
    }
}

#[cold]
fn malformed() -> Cause {
    Cause::custom("the CBOR is malformed")
}

#[cold]
fn unsupported(tag: u64) -> Cause {
    Cause::custom(format_args!(
        "CBOR tag {tag} is not supported; send the value in full, as a plain item"
    ))
}

macro_rules! numbers {
    ($($convert:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
            self.visit_number(visitor, Number::$convert)
        }
    )*)*};
}

/// Defines methods that pass on whatever item comes next. The visitor refuses one of the wrong
/// kind.
macro_rules! as_they_come {
    ($($method:ident($($type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value, Cause> {
            let head = self.untagged_head()?;
            self.visit(head, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &mut Decoder<'_> {
    type Error = Cause;

    numbers! {
        visit_u64: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64;
        visit_i64: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64;
        visit_u128: deserialize_u128;
        visit_i128: deserialize_i128;
        visit_f32: deserialize_f32;
        visit_f64: deserialize_f64;
    }

    as_they_come! {
        deserialize_bool() deserialize_char() deserialize_str() deserialize_bytes()
        deserialize_unit() deserialize_unit_struct(&'static str) deserialize_map()
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.peek()? {
            Header::Tag(tag) if self.shows_tags && !matches!(tag, tag::BIGPOS | tag::BIGNEG) => {
                self.has_shown_tag = true;
                visitor.visit_enum(Tagged::read(self)?)
            }
            _ => self.deserialize_map(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        loop {
            match self.head()? {
                Header::Tag(_) => {}
                head => return self.visit(head, visitor),
            }
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.untagged_head()? {
            Header::Text(len) => visitor.visit_string(self.text(len)?.into_owned()),
            Header::Bytes(_) => Err(Cause::invalid_type(Unexpected::Bytes(&[]), &visitor)),
            head => self.visit(head, visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.untagged_head()? {
            Header::Bytes(len) => visitor.visit_byte_buf(self.bytes(len)?.into_owned()),
            head => self.visit(head, visitor),
        }
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.untagged_head()? {
            head @ (Header::Text(_) | Header::Bytes(_)) => self.visit(head, visitor),
            // Refuse a number, which serde would take as the index of a field.
            _ => Err(Cause::custom("the name of a field or variant must be text")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.peek()? {
            Header::Simple(simple::NULL | simple::UNDEFINED) => {
                self.head()?;
                visitor.visit_none()
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Cause> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        while let Header::Tag(tag) = self.peek()? {
            if PACKED_ARRAYS.iter().any(|tags| tags.contains(&tag)) {
                return Err(unsupported(tag));
            }
            self.head()?;
        }
        match self.head()? {
            Header::Bytes(len) => {
                SeqDeserializer::new(self.bytes(len)?.iter().copied()).deserialize_any(visitor)
            }
            head => self.visit(head, visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Cause> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Cause> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Cause> {
        match self.untagged_head()? {
            Header::Array(_) => Err(Cause::invalid_type(Unexpected::Seq, &visitor)),
            head => self.visit(head, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Cause> {
        if name == TAG_ENUM {
            return visitor.visit_enum(Tagged::read(self)?);
        }
        match self.untagged_head()? {
            Header::Text(len) => {
                let name = self.text(len)?;
                visitor.visit_enum(serde::de::value::StrDeserializer::new(&name))
            }
            Header::Map(len) => {
                Entries::read(self, len, |entries| visitor.visit_enum(Variant(entries)))
            }
            head => self.visit(head, visitor),
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
