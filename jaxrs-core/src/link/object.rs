//! A [`Link`] in an entity: an object with `href` and the parameters.

use std::fmt;

use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serializer};

use super::Link;

impl Link {
    /// Serialises the link as an object, with `href` as its already rendered target.
    pub(crate) fn serialize_with<S: Serializer>(
        &self,
        href: &str,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let mut members: Vec<(&str, Vec<&str>)> = Vec::new();
        for (name, value) in self.parameters() {
            match members.iter_mut().find(|(known, _)| *known == name) {
                Some((_, values)) => values.push(value),
                None => members.push((name, vec![value])),
            }
        }
        let mut map = serializer.serialize_map(Some(members.len() + 1))?;
        map.serialize_entry("href", href)?;
        for (name, values) in members {
            match values.as_slice() {
                [value] => map.serialize_entry(name, value)?,
                values => map.serialize_entry(name, values)?,
            }
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Link {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(LinkVisitor)
    }
}

struct LinkVisitor;

impl<'de> Visitor<'de> for LinkVisitor {
    type Value = Link;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a link: an object with `href`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Link, A::Error> {
        let (mut href, mut parameters) = (None::<String>, Vec::new());
        while let Some(name) = map.next_key::<String>()? {
            match name.as_str() {
                "href" => href = Some(map.next_value()?),
                "rel" => parameters.push((name, map.next_value::<Values>()?.0.join(" "))),
                _ => {
                    let values = map.next_value::<Values>()?.0.into_iter();
                    parameters.extend(values.map(|value| (name.clone(), value)));
                }
            }
        }
        let href = href.ok_or_else(|| A::Error::missing_field("href"))?;
        Ok(Link {
            target: href.into(),
            parameters,
        })
    }
}

/// A string, or an array of strings.
struct Values(Vec<String>);

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Values {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text, or a list of texts")
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self(vec![text.to_owned()]))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(text) = list.next_element()? {
            self.0.push(text);
        }
        Ok(self)
    }
}

#[cfg(feature = "openapi")]
impl schemars::JsonSchema for Link {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Link".into()
    }

    fn schema_id() -> std::borrow::Cow<'static, str> {
        "jaxrs::uri::Link".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "type": "object",
            "required": ["href"],
            "properties": {
                "href": { "type": "string", "format": "uri-reference" },
                "rel": { "type": "string" },
            },
            "additionalProperties": { "type": ["string", "array"], "items": { "type": "string" } },
        })
    }
}
