//! Reads an enum. The variant is named either by the element itself, as in `<Circle>2</Circle>`, or
//! by its content, as in `<shape>Dot</shape>` and `<shape><Circle>2</Circle></shape>`.

use std::borrow::Cow;

use serde::de::value::{StrDeserializer, UnitDeserializer};
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, Unexpected, VariantAccess, Visitor,
};

use super::input::{Input, Place};
use super::items::Run;
use super::tree::{Node, known_name};
use crate::entity::Cause;
use crate::formats::xml::TEXT;

type Names = &'static [&'static str];

const NO_TEXT: &[&Node<'_>] = &[&Node::Text {
    text: Cow::Borrowed(""),
    has_cdata: false,
}];

pub(super) fn visit_variant<'de, V: Visitor<'de>>(
    input: Input<'_>,
    variants: Names,
    visitor: V,
) -> Result<V::Value, Cause> {
    let name_of = |node| name_of(node, variants);
    let node = match input.place {
        Place::Word(word) => return visitor.visit_enum(Variant::bare(word, variants)),
        Place::Absent { is_text: true, .. } if variants.contains(&TEXT) => {
            let data = Some(Input::new(Place::Field(NO_TEXT), "", input.reading));
            return visitor.visit_enum(Variant { name: TEXT, data });
        }
        // Like a field, a variant that holds a sequence is several elements with the same name.
        Place::Content(nodes @ [first, ..])
            if nodes.iter().all(|node| name_of(node) == name_of(first)) =>
        {
            let data = Some(Input::new(Place::Field(nodes), "", input.reading));
            let name = name_of(first);
            return visitor.visit_enum(Variant { name, data });
        }
        _ => input.node()?,
    };

    let (name, inside) = (name_of(node), Variant::inside(node, variants, input));
    let is_named_by_content = match (input.place, node.as_element()) {
        (Place::Field(_), _) => true,
        (_, None) => false,
        (_, Some(element)) => {
            let is_label = element.name == input.label;
            match inside
                .as_ref()
                .is_some_and(|inside| variants.contains(&inside.name))
            {
                true => is_label || !variants.contains(&name),
                false => is_label && !variants.contains(&name),
            }
        }
    };
    if is_named_by_content {
        let several =
            || Cause::custom("expected the name of a variant, or one element that has it");
        return visitor.visit_enum(inside.ok_or_else(several)?);
    }

    let nodes = [node];
    let run = Run::new(&nodes);
    let mut data = input.again(match (input.place, node) {
        (Place::Root(_), _) => Place::Run(&run),
        (_, Node::Text { .. }) => Place::Field(&nodes),
        _ => Place::Item(node),
    })?;
    data.label = node.as_element().map_or("", |element| element.name);
    let data = Some(data);
    visitor.visit_enum(Variant { name, data })
}

fn name_of<'a>(node: &'a Node<'a>, variants: Names) -> &'a str {
    node.as_element()
        .map_or(TEXT, |element| known_name(element.name, variants))
}

struct Variant<'a> {
    name: &'a str,
    data: Option<Input<'a>>,
}

impl<'a> Variant<'a> {
    /// The variant that some text names.
    fn bare(text: &'a str, variants: Names) -> Self {
        let name = match text.trim_ascii() {
            _ if variants.contains(&text) => text,
            "" if variants.contains(&TEXT) => TEXT,
            trimmed => trimmed,
        };
        Self { name, data: None }
    }

    /// The variant that a node's text, or its only child, names.
    fn inside(node: &'a Node<'a>, variants: Names, input: Input<'a>) -> Option<Self> {
        if let Some(text) = node.text() {
            return Some(Self::bare(text, variants));
        }
        let mut children = node.content();
        let child = children.next().filter(|_| children.next().is_none())?;
        Some(Self {
            name: name_of(child, variants),
            data: Some(Input::labelled(child, input.reading)),
        })
    }

    fn data(self, expected: &str) -> Result<Input<'a>, Cause> {
        self.data
            .ok_or_else(|| Cause::invalid_type(Unexpected::UnitVariant, &expected))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = Cause;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Cause> {
        Ok((
            seed.deserialize(StrDeserializer::<Cause>::new(self.name))?,
            self,
        ))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = Cause;

    fn unit_variant(self) -> Result<(), Cause> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Cause> {
        match self.data {
            Some(data) => seed.deserialize(data),
            None => seed.deserialize(UnitDeserializer::new()),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Cause> {
        self.data("a tuple variant")?
            .deserialize_tuple(len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Cause> {
        self.data("a struct variant")?
            .deserialize_struct("", fields, visitor)
    }
}
