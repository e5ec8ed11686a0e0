//! The XML deserializer. It stands at one place in the document, and interprets it according to the
//! type being read.

use std::str::FromStr;

use serde::de::{Deserializer, Error as _, Unexpected, Visitor};

use super::Reading;
use super::fields::visit_fields;
use super::items::{Run, visit_items};
use super::tree::{Element, Node};
use super::variant::visit_variant;
use crate::entity::Cause;

/// How often [`Input::again`] may reuse the same nodes. Only a recursive type reaches this limit.
const MOST_DESCENTS: u8 = 32;

#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Root(&'a Node<'a>),
    /// What is left of a top-level sequence.
    Run(&'a Run<'a>),
    /// All the elements of one name, an attribute, or an element's text.
    Field(&'a [&'a Node<'a>]),
    /// The nodes of a `$value` field.
    Content(&'a [&'a Node<'a>]),
    /// One item of a sequence, or a variant's data.
    Item(&'a Node<'a>),
    /// A key, or one item of a space-separated list.
    Word(&'a str),
    /// A field that the element lacks, offered as an empty sequence or as empty text.
    Absent {
        gap: usize,
        is_text: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub(super) place: Place<'a>,
    /// The element name that the writer uses at this place for any value.
    pub(super) label: &'a str,
    pub(super) reading: &'a Reading,
    descents: u8,
    is_in_newtype: bool,
}

impl<'a> Input<'a> {
    pub(super) fn new(place: Place<'a>, label: &'a str, reading: &'a Reading) -> Self {
        Self {
            place,
            label,
            reading,
            descents: 0,
            is_in_newtype: false,
        }
    }

    /// An item whose element name is only a label, and says nothing about its value.
    pub(super) fn labelled(node: &'a Node<'a>, reading: &'a Reading) -> Self {
        let label = node.as_element().map_or("", |element| element.name);
        Self::new(Place::Item(node), label, reading)
    }

    /// The input for a nested type that reads the same nodes.
    pub(super) fn again(self, place: Place<'a>) -> Result<Self, Cause> {
        match self.descents + 1 {
            MOST_DESCENTS => Err(Cause::custom("the type nests itself without end here")),
            descents => Ok(Self {
                place,
                descents,
                ..self
            }),
        }
    }

    /// The element that [`Self::node`] would return.
    pub(super) fn peek(&self) -> Option<&'a Element<'a>> {
        match self.place {
            Place::Root(node)
            | Place::Item(node)
            | Place::Field(&[node])
            | Place::Content(&[node]) => node.as_element(),
            Place::Run(run) => run.peek()?.as_element(),
            _ => None,
        }
    }

    /// Takes the one node that is here.
    pub(super) fn node(&self) -> Result<&'a Node<'a>, Cause> {
        match self.place {
            Place::Root(node)
            | Place::Item(node)
            | Place::Field(&[node])
            | Place::Content(&[node]) => Ok(node),
            Place::Field(nodes) | Place::Content(nodes) => Err(Cause::custom(format_args!(
                "it appears {} times, but takes one value",
                nodes.len()
            ))),
            Place::Run(run) => run
                .take()
                .ok_or_else(|| Cause::custom("an item is missing")),
            Place::Word(_) => Err(Cause::custom("expected an element, found text")),
            Place::Absent { gap, .. } => {
                self.reading.gaps.give_up(gap);
                Err(Cause::custom("it is missing"))
            }
        }
    }

    fn text(&self) -> Result<&'a str, Cause> {
        let text = match self.place {
            Place::Word(word) => Some(word),
            Place::Content([Node::Element(_)]) => None,
            _ => self.node()?.text(),
        };
        text.ok_or_else(|| Cause::custom("expected text, found an element"))
    }

    /// Visits the result of `parse`. If the text does not parse, offers it to the visitor as a
    /// string.
    fn scalar<'de, T, V: Visitor<'de>>(
        self,
        visitor: V,
        parse: fn(&str) -> Option<T>,
        visit: fn(V, T) -> Result<V::Value, Cause>,
    ) -> Result<V::Value, Cause> {
        let text = self.text()?;
        if let Some(value) = parse(text.trim_ascii()) {
            return visit(visitor, value);
        }
        let value = match text.trim_ascii().parse() {
            Ok(integer) => Err(Cause::invalid_value(Unexpected::Signed(integer), &visitor)),
            Err(_) => visitor.visit_str(text),
        };
        value.inspect_err(|_| self.reading.has_bad_scalar.set(true))
    }

    /// A top-level newtype or tuple struct gives its name to the root element, or to the root's
    /// items.
    fn named(mut self, name: &'static str) -> Self {
        if matches!(self.place, Place::Root(_)) && self.label.is_empty() {
            self.label = name;
        }
        self
    }
}

/// Parses XML Schema's `true`, `false`, `1` and `0`. Case is ignored, because Python and .NET print
/// `True`.
fn boolean(text: &str) -> Option<bool> {
    match text {
        _ if text == "1" || text.eq_ignore_ascii_case("true") => Some(true),
        _ if text == "0" || text.eq_ignore_ascii_case("false") => Some(false),
        _ => None,
    }
}

fn integer<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

/// Parses a float. Refuses NaN, which would pass any range rule, and digits that overflow to
/// infinity.
fn float<T: FromStr + Into<f64> + Copy>(text: &str) -> Option<T> {
    let is_word = || !text.contains(|character: char| character.is_ascii_digit());
    text.parse().ok().filter(|&number: &T| {
        let number: f64 = number.into();
        number.is_finite() || (number.is_infinite() && is_word())
    })
}

macro_rules! scalars {
    ($($method:ident: $parse:ident, $visit:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
            self.scalar(visitor, $parse, V::$visit)
        }
    )*};
}

macro_rules! same_as {
    ($($method:ident($($type:ty),*) => $other:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value, Cause> {
            self.$other(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Input<'_> {
    type Error = Cause;

    scalars! {
        deserialize_bool: boolean, visit_bool;
        deserialize_f32: float, visit_f32;
        deserialize_f64: float, visit_f64;
        deserialize_i8: integer, visit_i8;
        deserialize_i16: integer, visit_i16;
        deserialize_i32: integer, visit_i32;
        deserialize_i64: integer, visit_i64;
        deserialize_i128: integer, visit_i128;
        deserialize_u8: integer, visit_u8;
        deserialize_u16: integer, visit_u16;
        deserialize_u32: integer, visit_u32;
        deserialize_u64: integer, visit_u64;
        deserialize_u128: integer, visit_u128;
    }

    same_as! {
        deserialize_string() => deserialize_str;
        deserialize_identifier() => deserialize_str;
        deserialize_bytes() => deserialize_any;
        deserialize_byte_buf() => deserialize_any;
        deserialize_unit_struct(&'static str) => deserialize_unit;
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match (self.place, self.peek()) {
            (Place::Word(word), _) => return visitor.visit_str(word),
            (Place::Field([_, _, ..]) | Place::Content([_, _, ..]), _) => {
                return self.deserialize_seq(visitor);
            }
            (_, Some(element)) if element.is_list => return self.deserialize_seq(visitor),
            (_, Some(element)) if element.is_nil => return self.deserialize_unit(visitor),
            _ => {}
        }
        let (node, reading) = (self.node()?, self.reading);
        if let Some(text) = node.text() {
            reading.has_untyped_text.set(true);
            let is_bare =
                |element: &Element<'_>| reading.is_text_bare.get() && element.attributes.is_empty();
            if node.as_element().is_none_or(is_bare) {
                return visitor.visit_str(text);
            }
        }
        visit_fields(node, &[], reading, visitor)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.place {
            Place::Absent { is_text: true, .. } => visitor.visit_str(""),
            _ => visitor.visit_str(self.text()?),
        }
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        let text = self.text()?;
        match text.trim_ascii() {
            "" => visitor.visit_str(text),
            trimmed => visitor.visit_str(trimmed),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        let is_nil = self.peek().is_some_and(|element| element.is_nil);
        match self.place {
            Place::Absent { .. } if self.is_in_newtype => visitor.visit_none(),
            // serde fills in a plain `Option` itself, so it asks here only if the field is
            // required.
            Place::Absent { .. } => self.node().and_then(|_| visitor.visit_none()),
            _ if is_nil => self.node().and_then(|_| visitor.visit_none()),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        if !matches!(
            self.place,
            Place::Word(_) | Place::Absent { is_text: true, .. }
        ) {
            self.node()?;
        }
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.place {
            Place::Field(_) | Place::Content(_) => visitor.visit_unit(),
            _ => self.deserialize_unit(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Cause> {
        visitor.visit_newtype_struct(Self {
            is_in_newtype: true,
            ..self.named(name)
        })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        visit_items(self, None, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Cause> {
        visit_items(self, Some(len), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Cause> {
        visit_items(self.named(name), Some(len), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Cause> {
        if let Place::Word(word) = self.place {
            return visitor.visit_str(word);
        }
        match self.node()? {
            Node::Text { text, .. } => visitor.visit_str(text),
            element => visit_fields(element, fields, self.reading, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Cause> {
        visit_variant(self, variants, visitor)
    }
}
