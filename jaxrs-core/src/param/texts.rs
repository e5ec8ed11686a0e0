//! A serde deserializer over the values that a request has under one name.

use std::cell::Cell;
use std::marker::PhantomData;

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{self, Deserializer, IntoDeserializer, Visitor};

use super::parse_scalar;

/// The maximum number of newtypes, options and lists around one text. None of them consumes input,
/// so a recursive type would otherwise recurse for ever.
pub(crate) const DEEPEST: u8 = 32;

#[cold]
pub(crate) fn too_deep<E: de::Error>() -> E {
    E::custom("its type contains itself, and plain text cannot nest")
}

/// What a type has asked [`Texts`] for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Asked {
    #[default]
    First,
    List,
    /// `deserialize_any`, which `flatten` and tagged enums call.
    Anything,
}

/// The values of one name. A list deserialises from all of them, and any other type from the first.
pub(crate) struct Texts<'de, E> {
    texts: &'de [&'de str],
    asked: Option<&'de Cell<Asked>>,
    depth: u8,
    error: PhantomData<E>,
}

impl<'de, E: de::Error> Texts<'de, E> {
    pub(crate) fn new(texts: &'de [&'de str]) -> Self {
        Self {
            texts,
            asked: None,
            depth: 0,
            error: PhantomData,
        }
    }

    pub(crate) fn noting(self, asked: &'de Cell<Asked>) -> Self {
        Self {
            asked: Some(asked),
            ..self
        }
    }

    fn note(&self, asked: Asked) {
        self.asked.inspect(|cell| cell.set(asked));
    }

    fn first(&self) -> Result<&'de str, E> {
        let first = self.texts.first().copied();
        first.ok_or_else(|| E::custom("it has no value"))
    }

    fn deeper(self) -> Result<Self, E> {
        match self.depth + 1 {
            DEEPEST => Err(too_deep()),
            depth => Ok(Self { depth, ..self }),
        }
    }

    fn visit_all<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        let Self { texts, depth, .. } = self.deeper()?;
        let items = texts.chunks(1).map(|item| Self {
            depth,
            ..Self::new(item)
        });
        visitor.visit_seq(SeqDeserializer::new(items))
    }
}

impl<'de, E: de::Error> IntoDeserializer<'de, E> for Texts<'de, E> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! scalars {
    ($($method:ident => $visit:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
            visitor.$visit(parse_scalar(self.first()?).map_err(E::custom)?)
        }
    )*};
}

macro_rules! as_text {
    ($($method:ident($($unused:ty),*),)*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value, E> {
            visitor.visit_borrowed_str(self.first()?)
        }
    )*};
}

impl<'de, E: de::Error> Deserializer<'de> for Texts<'de, E> {
    type Error = E;

    scalars! {
        deserialize_bool => visit_bool,
        deserialize_f32 => visit_f32,
        deserialize_f64 => visit_f64,
        deserialize_i8 => visit_i8,
        deserialize_i16 => visit_i16,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
        deserialize_i128 => visit_i128,
        deserialize_u8 => visit_u8,
        deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_u128 => visit_u128,
    }

    // A visitor that cannot take text refuses it with its own error message.
    as_text! {
        deserialize_char(),
        deserialize_identifier(),
        deserialize_map(),
        deserialize_str(),
        deserialize_string(),
        deserialize_struct(&'static str, &'static [&'static str]),
        deserialize_tuple(usize),
        deserialize_tuple_struct(&'static str, usize),
        deserialize_unit(),
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        self.note(Asked::Anything);
        match self.texts.len() {
            0 | 1 => self.deserialize_str(visitor),
            _ => self.visit_all(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_borrowed_bytes(self.first()?.as_bytes())
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        self.note(Asked::List);
        self.visit_all(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.texts {
            [] => visitor.visit_none(),
            _ => visitor.visit_some(self.deeper()?),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_newtype_struct(self.deeper()?)
    }

    /// A unit struct is written as its name.
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, E> {
        match self.first()? {
            text if text == name => visitor.visit_unit(),
            text => visitor.visit_borrowed_str(text),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.first()?))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_unit()
    }
}
