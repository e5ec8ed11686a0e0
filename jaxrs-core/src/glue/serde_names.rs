//! Finds the names that serde gives to the fields in a path of Rust names.
//!
//! garde reports `line_items[0].unit_price`, where a client that is served under
//! `#[serde(rename_all = "camelCase")]` wrote `lineItems[0].unitPrice`. serde tells a deserializer
//! the names of each struct's fields, so this runs the type's `Deserialize` without any data, and
//! steers it along the path.

use serde::de::value::{Error, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use crate::EntityType;

/// Bounds the walk, which a recursive type could otherwise prolong without using up the path.
const MOST_STEPS: u8 = 64;

/// `path` with serde's name for each field, as far as that can be found. It cannot be found for a
/// field with an unrelated name, nor below such a field, an enum, a tuple or a `flatten`.
pub(super) fn translate(entity_type: EntityType, path: &str) -> String {
    // Each segment is a name and its indices, such as `lines[0]`. Only the first can lack a name.
    let (mut names, indices): (Vec<&str>, Vec<&str>) = path
        .split('.')
        .map(|segment| segment.split_at(segment.find('[').unwrap_or(segment.len())))
        .unzip();
    if let Ok(deserialize) = entity_type.deserializer() {
        let first = usize::from(path.starts_with('['));
        let walk = Walk {
            names: &mut names[first..],
            steps_left: MOST_STEPS,
        };
        // The walk has no data to give, so it ends in an error.
        let _ = deserialize(&mut <dyn erased_serde::Deserializer>::erase(walk));
    }
    let segments = names.iter().zip(indices);
    let segments: Vec<String> = segments.map(|(name, at)| [name, at].concat()).collect();
    segments.join(".")
}

/// The one field whose name differs from `name` in no more than case and separators.
fn serde_name(fields: &[&'static str], name: &str) -> Option<&'static str> {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let name = name.strip_prefix("r#").unwrap_or(name).chars();
        name.filter(|c| c.is_alphanumeric())
            .flat_map(char::to_lowercase)
    }
    let exact = fields.iter().find(|field| **field == name);
    let mut alike = fields
        .iter()
        .filter(|field| letters(field).eq(letters(name)));
    let only = alike.next().filter(|_| alike.next().is_none());
    exact.or(only).copied()
}

/// A deserializer that descends to each of `names` in turn, and replaces it with serde's name.
struct Walk<'a, 'path> {
    names: &'a mut [&'path str],
    steps_left: u8,
}

fn end() -> Error {
    Error::custom("the walk has ended")
}

impl<'a, 'path> Walk<'a, 'path> {
    fn step(self) -> Result<Self, Error> {
        let steps_left = self.steps_left.checked_sub(1).ok_or_else(end)?;
        Ok(Self { steps_left, ..self })
    }

    /// A map or struct whose only key is the next name, as `rename` translates it.
    fn entry(
        self,
        rename: impl FnOnce(&'path str) -> Option<&'path str>,
    ) -> Result<Only<'a, 'path>, Error> {
        let Self { names, steps_left } = self.step()?;
        let (name, names) = names.split_first_mut().ok_or_else(end)?;
        *name = rename(name).ok_or_else(end)?;
        Ok(Only {
            key: name,
            value: Some(Self { names, steps_left }),
        })
    }
}

impl<'de> Deserializer<'de> for Walk<'_, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(end())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self.step()?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self.step()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let value = Some(self.step()?);
        visitor.visit_seq(Only { key: "", value })
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_map(self.entry(Some)?)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(self.entry(|name| serde_name(fields, name))?)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct tuple tuple_struct enum identifier ignored_any
    }
}

/// A collection of one entry, in which the walk goes on.
struct Only<'a, 'path> {
    key: &'path str,
    value: Option<Walk<'a, 'path>>,
}

impl<'de> MapAccess<'de> for Only<'_, '_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        self.value.as_ref().ok_or_else(end)?;
        seed.deserialize(StrDeserializer::new(self.key)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Error> {
        seed.deserialize(self.value.take().ok_or_else(end)?)
    }
}

impl<'de> SeqAccess<'de> for Only<'_, '_> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        self.next_value_seed(seed).map(Some)
    }
}

#[cfg(test)]
#[expect(dead_code, reason = "only the fields' names matter")]
mod tests {
    use std::collections::HashMap;

    use serde::Deserialize;

    use super::*;
    use crate::Patch;

    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Order {
        line_items: Vec<Line>,
        gift_wrap: Patch<Box<Wrapped>>,
        by_name: HashMap<String, Line>,
        #[serde(rename = "note")]
        free_text: Line,
        r#type: String,
        paid_by: Payment,
        endless_chain: Chain,
    }

    #[derive(Deserialize)]
    #[serde(rename_all = "SCREAMING-KEBAB-CASE")]
    struct Line {
        unit_price: u32,
    }

    #[derive(Deserialize)]
    struct Wrapped(Line);

    #[derive(Deserialize)]
    enum Payment {
        Card(Line),
    }

    #[derive(Deserialize)]
    struct Chain(Option<Box<Chain>>);

    #[test]
    fn follows_a_path_as_far_as_serde_names_its_fields() {
        for (rust, sent) in [
            ("", ""),
            ("line_items", "lineItems"),
            ("line_items[7].unit_price", "lineItems[7].UNIT-PRICE"),
            ("gift_wrap[0].unit_price", "giftWrap[0].UNIT-PRICE"),
            (
                "by_name.line_items.unit_price",
                "byName.line_items.UNIT-PRICE",
            ),
            ("by_name.a.b[.unit_price", "byName.a.b[.unit_price"),
            ("r#type", "type"),
            ("free_text.unit_price", "free_text.unit_price"),
            ("paid_by[0].unit_price", "paidBy[0].unit_price"),
            ("endless_chain.some_field", "endlessChain.some_field"),
        ] {
            assert_eq!(translate(EntityType::deserializable::<Order>(), rust), sent);
        }
        let lines = EntityType::deserializable::<Vec<Line>>();
        assert_eq!(translate(lines, "[2].unit_price"), "[2].UNIT-PRICE");
        let custom = EntityType::custom::<Order>();
        assert_eq!(translate(custom, "line_items"), "line_items");
    }

    #[test]
    fn does_not_guess_between_fields_that_look_alike() {
        assert_eq!(serde_name(&["userId", "userID"], "user_id"), None);
        assert_eq!(
            serde_name(&["userId", "user_id"], "user_id"),
            Some("user_id")
        );
    }
}
