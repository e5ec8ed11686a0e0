//! Reads an element as a struct or a map.

use std::borrow::Cow;
use std::collections::HashMap;

use serde::de::{DeserializeSeed, Error as _, Expected, MapAccess, Visitor};
use smallvec::SmallVec;

use super::Reading;
use super::input::{Input, Place};
use super::tree::{Node, known_name};
use crate::entity::Cause;
use crate::formats::xml::{TEXT, VALUE};

/// Visits an element's attributes and children. `fields` lists a struct's fields, and is empty for
/// a map.
pub(super) fn visit_fields<'de, V: Visitor<'de>>(
    node: &Node<'_>,
    fields: &'static [&'static str],
    reading: &Reading,
    visitor: V,
) -> Result<V::Value, Cause> {
    let groups = Groups::of(node, fields);
    let has = |name: &str| groups.positions.contains_key(name);
    let owner = (&visitor as &dyn Expected).to_string();
    let fillers = reading.gaps.fillers(&owner, fields, &has);

    let present = groups.in_order.iter().map(|(key, nodes)| match &**key {
        VALUE => (VALUE, Place::Content(nodes)),
        key => (key, Place::Field(nodes)),
    });
    let absent = fillers.iter().map(|(gap, key)| {
        let (gap, is_text) = (*gap, key == TEXT || key == VALUE);
        (&**key, Place::Absent { gap, is_text })
    });
    let mut entries = Entries {
        left: present.chain(absent),
        value: None,
        has_ended: false,
        reading,
    };
    let value = visitor.visit_map(&mut entries);
    if let (Err(cause), true) = (&value, entries.has_ended) {
        reading.gaps.note(&owner, fields, &has, cause);
    }
    value
}

/// An element's attributes and children grouped by key, so that repeated ones are all kept.
#[derive(Default)]
struct Groups<'a> {
    in_order: Vec<(Cow<'a, str>, SmallVec<[&'a Node<'a>; 2]>)>,
    positions: HashMap<Cow<'a, str>, usize>,
}

impl<'a> Groups<'a> {
    fn of(node: &'a Node<'a>, fields: &[&str]) -> Self {
        let mut groups = Self::default();
        for (name, value) in node
            .as_element()
            .iter()
            .flat_map(|element| &element.attributes)
        {
            groups.add(attribute_key(name, fields).into(), value);
        }
        for child in node.content() {
            let key = child
                .as_element()
                .map_or(TEXT, |child| known_name(child.name, fields));
            match fields.contains(&VALUE) && !fields.contains(&key) {
                true => groups.add(VALUE.into(), child),
                false => groups.add(key.into(), child),
            }
        }
        groups
    }

    fn add(&mut self, key: Cow<'a, str>, node: &'a Node<'a>) {
        let position = *self.positions.entry(key).or_insert_with_key(|key| {
            self.in_order.push((key.clone(), SmallVec::new()));
            self.in_order.len() - 1
        });
        self.in_order[position].1.push(node);
    }
}

fn attribute_key(name: &str, fields: &[&str]) -> String {
    let key = format!("@{name}");
    match name.split_once(':') {
        Some(("xml" | "xmlns", _)) | None => key,
        Some(_) if fields.contains(&&*key) => key,
        Some((_, local)) => format!("@{local}"),
    }
}

struct Entries<'a, I> {
    left: I,
    value: Option<Place<'a>>,
    has_ended: bool,
    reading: &'a Reading,
}

impl<'a, 'de, I: Iterator<Item = (&'a str, Place<'a>)>> MapAccess<'de> for Entries<'a, I> {
    type Error = Cause;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        let Some((key, value)) = self.left.next() else {
            self.has_ended = true;
            return Ok(None);
        };
        self.value = Some(value);
        seed.deserialize(Input::new(Place::Word(key), "", self.reading))
            .map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Cause> {
        let no_key = || Cause::custom("a value was asked for before its key");
        let value = self.value.take().ok_or_else(no_key)?;
        seed.deserialize(Input::new(value, "", self.reading))
    }
}
