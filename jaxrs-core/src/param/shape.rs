//! Finds out what kind of data a type's `Deserialize` expects.

use std::fmt;

use serde::de::{self, DeserializeOwned, Deserializer, Visitor};

use super::DEEPEST;

/// What a type looks like to serde, ignoring any newtypes around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    F32,
    F64,
    /// An enum, with the names of its variants.
    Enum(&'static [&'static str]),
    /// A struct, a map or a list, which cannot be parsed from a single text.
    Compound,
    Other,
}

impl Shape {
    pub(crate) fn of<T: DeserializeOwned>() -> Self {
        T::deserialize(Question { depth: 0 }).map_or_else(|Answer(shape)| shape, |_| Self::Other)
    }
}

/// A deserializer with no data. Its error says what it was asked for.
struct Question {
    depth: u8,
}

#[derive(Debug)]
struct Answer(Shape);

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl std::error::Error for Answer {}

impl de::Error for Answer {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(Shape::Other)
    }
}

macro_rules! answers {
    ($($method:ident($($unused:ty),*) => $shape:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* _: V) -> Result<V::Value, Answer> {
            Err(Answer(Shape::$shape))
        }
    )*};
}

impl<'de> Deserializer<'de> for Question {
    type Error = Answer;

    answers! {
        deserialize_any() => Other,
        deserialize_f32() => F32,
        deserialize_f64() => F64,
        deserialize_map() => Compound,
        deserialize_seq() => Compound,
        deserialize_struct(&'static str, &'static [&'static str]) => Compound,
        deserialize_tuple(usize) => Compound,
        deserialize_tuple_struct(&'static str, usize) => Compound,
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Answer> {
        Err(Answer(Shape::Enum(variants)))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Answer> {
        match self.depth + 1 {
            DEEPEST => Err(Answer(Shape::Other)),
            depth => visitor.visit_newtype_struct(Self { depth }),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char str string bytes byte_buf option unit
        unit_struct identifier ignored_any
    }
}
