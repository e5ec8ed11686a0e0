//! Deserialises a serde type from a form, by the same rules as parameters.
//!
//! Serde reveals a field's type only while reading it, and cannot backtrack. So if the first
//! attempt fails, the form is adjusted and read again: blank inputs that do not parse are removed,
//! and a missing collection is added with no values.

use std::cell::Cell;
use std::collections::HashMap;
use std::slice;

use serde::de::value::{BorrowedStrDeserializer, Error as FormError, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};
use smallvec::SmallVec;

use crate::entity::AnySerde;
use crate::param::{Asked, DEEPEST, Texts, too_deep};
use crate::{EntityType, Error, HttpError};

const LIMIT_OF_SERDE: &str = "under `#[serde(flatten)]` or in a tagged or untagged enum, serde reads \
                              a form's values only as strings, not as numbers, booleans or lists";

/// One name, with all of its values.
#[derive(Default)]
struct Field<'a> {
    name: &'a str,
    texts: SmallVec<[&'a str; 1]>,
    asked: Cell<Asked>,
}

/// Why an attempt failed.
#[derive(Default)]
enum Flaw {
    /// A field refused its value.
    Value,
    Missing(String),
    #[default]
    Other,
}

pub(super) fn read(wanted: EntityType, pairs: &[(String, String)]) -> Result<AnySerde, Error> {
    let pairs: Vec<[&str; 2]> = pairs.iter().map(|(name, text)| [&**name, text]).collect();
    let attempt = |fields: &[_], missing: &[String]| {
        let flaw = Cell::default();
        let form = Form {
            pairs: &pairs,
            fields,
            missing,
            flaw: &flaw,
            depth: 0,
        };
        AnySerde::deserialize(wanted, form).map_err(|error| (flaw.take(), error))
    };
    let (mut fields, mut missing) = (grouped(&pairs), Vec::new());
    let mut outcome = attempt(&fields, &missing);
    if let Err((Flaw::Value, _)) = outcome {
        // Each field is tried alone, so that the cost stays linear however many are blank.
        let is_refused =
            |field: &_| matches!(attempt(slice::from_ref(field), &[]), Err((Flaw::Value, _)));
        fields.retain_mut(|field| {
            !(field.texts.contains(&"") && is_refused(field)) || drop_blanks(field)
        });
        outcome = attempt(&fields, &missing);
    }
    // This terminates: the names come from the type, and each is added only once.
    while let Err((Flaw::Missing(name), _)) = &outcome
        && !missing.contains(name)
    {
        missing.push(name.clone());
        match attempt(&fields, &missing) {
            // The field is not a collection, so it really is missing.
            Err((Flaw::Value, _)) => break,
            next => outcome = next,
        }
    }
    let is_buffered = |field: &Field<'_>| field.asked.get() == Asked::Anything;
    outcome.map_err(|(flaw, error)| match flaw {
        Flaw::Other if fields.iter().any(is_buffered) => explain_limit(error),
        _ => error,
    })
}

/// Groups the values by name, in the order in which the names first appear.
fn grouped<'a>(pairs: &[[&'a str; 2]]) -> Vec<Field<'a>> {
    let (mut fields, mut places) = (Vec::new(), HashMap::with_capacity(pairs.len()));
    for &[name, text] in pairs {
        let place = *places.entry(name).or_insert_with(|| {
            fields.push(Field {
                name,
                ..Field::default()
            });
            fields.len() - 1
        });
        fields[place].texts.push(text);
    }
    fields
}

/// Removes a field's blank values, and returns whether any value is left.
fn drop_blanks(field: &mut Field<'_>) -> bool {
    if field.asked.get() == Asked::First {
        field.texts.truncate(1);
    }
    field.texts.retain(|text| !text.is_empty());
    !field.texts.is_empty()
}

/// Adds [`LIMIT_OF_SERDE`] to a type error, because serde's own message blames a string that looks
/// perfectly good.
fn explain_limit(error: Error) -> Error {
    let explained = || {
        let problem = error.downcast_ref::<HttpError>()?.problem()?;
        let detail = problem.detail()?;
        let is_of_type = detail.contains("invalid type: ") || detail.contains("untagged enum");
        is_of_type.then(|| (problem.clone()).with_detail(format!("{detail}; {LIMIT_OF_SERDE}")))
    };
    explained().map_or(error, Error::from)
}

/// The field that a "missing field" error names. This parses the message, because only an error's
/// text survives erased-serde.
fn missing_field(error: &FormError) -> Option<String> {
    let text = error.to_string();
    let (name, _) = text.strip_prefix("missing field `")?.split_once('`')?;
    Some(name.to_owned())
}

/// The whole form: a map of `fields`, or a list of `pairs`.
struct Form<'de, 'text> {
    pairs: &'de [[&'text str; 2]],
    fields: &'de [Field<'text>],
    /// Names to present after the fields, with no values.
    missing: &'de [String],
    flaw: &'de Cell<Flaw>,
    depth: u8,
}

impl<'de> Form<'de, '_> {
    fn deeper(self) -> Result<Self, FormError> {
        match self.depth + 1 {
            DEEPEST => Err(too_deep()),
            depth => Ok(Self { depth, ..self }),
        }
    }
}

impl<'de> Deserializer<'de> for Form<'de, '_> {
    type Error = FormError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FormError> {
        let flaw = self.flaw;
        visitor.visit_map(self).inspect_err(|error| {
            flaw.set(match (flaw.take(), missing_field(error)) {
                (Flaw::Other, Some(name)) => Flaw::Missing(name),
                (known, _) => known,
            });
        })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FormError> {
        SeqDeserializer::new(self.pairs.iter().map(Pair)).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, FormError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FormError> {
        match self.pairs {
            [] => visitor.visit_unit(),
            _ => Err(de::Error::custom("expected an empty form")),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, FormError> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FormError> {
        match self.pairs {
            [] => visitor.visit_none(),
            _ => visitor.visit_some(self.deeper()?),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, FormError> {
        visitor.visit_newtype_struct(self.deeper()?)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Form<'de, '_> {
    type Error = FormError;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, FormError> {
        match (self.fields, self.missing) {
            ([field, ..], _) => seed
                .deserialize(Texts::new(slice::from_ref(&field.name)))
                .map(Some),
            ([], [name, ..]) => seed
                .deserialize(BorrowedStrDeserializer::new(name))
                .map(Some),
            ([], []) => Ok(None),
        }
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, FormError> {
        let texts = match self.fields.split_off_first() {
            Some(field) => Texts::new(&field.texts).noting(&field.asked),
            None => {
                self.missing.split_off_first();
                Texts::new(&[])
            }
        };
        seed.deserialize(texts)
            .inspect_err(|_| self.flaw.set(Flaw::Value))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.fields.len() + self.missing.len())
    }
}

/// A name and its value, as one item of a list.
struct Pair<'de, 'text>(&'de [&'text str; 2]);

impl<'de> IntoDeserializer<'de> for Pair<'de, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Pair<'de, '_> {
    type Error = FormError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FormError> {
        SeqDeserializer::new(self.0.chunks(1).map(Texts::new)).deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FormError> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, FormError> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
