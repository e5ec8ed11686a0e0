//! serde's access traits for the contents of CBOR arrays, maps, enums and tags.

use ciborium_ll::Header;
use serde::de::value::{StrDeserializer, U64Deserializer};
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::decoder::Decoder;
use crate::entity::Cause;

/// The items of an array, or the entries of a map.
pub(super) struct Entries<'d, 'a> {
    decoder: &'d mut Decoder<'a>,
    /// How many entries are left. For an indefinite length, it is `None` until the closing break.
    left: Option<usize>,
}

impl<'d, 'a> Entries<'d, 'a> {
    /// Runs `visit`, which must take every entry.
    pub(super) fn read<T>(
        decoder: &'d mut Decoder<'a>,
        left: Option<usize>,
        visit: impl FnOnce(&mut Self) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let mut entries = Self { decoder, left };
        let value = visit(&mut entries)?;
        match entries.advance()? {
            true => Err(Cause::custom("there are more items than the type holds")),
            false => Ok(value),
        }
    }

    /// Steps to the next entry, if there is one.
    fn advance(&mut self) -> Result<bool, Cause> {
        match &mut self.left {
            Some(0) => return Ok(false),
            Some(left) => *left -= 1,
            None if self.decoder.peek()? == Header::Break => {
                self.decoder.head()?;
                self.left = Some(0);
                return Ok(false);
            }
            None => {}
        }
        Ok(true)
    }

    fn next<'de, S>(&mut self, seed: S, is_key: bool) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        if !self.advance()? {
            return Ok(None);
        }
        self.decoder.is_key = is_key;
        let item = seed.deserialize(&mut *self.decoder);
        self.decoder.is_key = false;
        item.map(Some)
    }
}

impl<'de> SeqAccess<'de> for Entries<'_, '_> {
    type Error = Cause;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        self.next(seed, false)
    }

    fn size_hint(&self) -> Option<usize> {
        self.left
    }
}

impl<'de> MapAccess<'de> for Entries<'_, '_> {
    type Error = Cause;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        self.next(seed, true)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Cause> {
        seed.deserialize(&mut *self.decoder)
    }

    fn size_hint(&self) -> Option<usize> {
        self.left
    }
}

/// A map whose one key names a variant.
pub(super) struct Variant<'e, 'd, 'a>(pub(super) &'e mut Entries<'d, 'a>);

impl<'de> EnumAccess<'de> for Variant<'_, '_, '_> {
    type Error = Cause;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Cause> {
        match self.0.next_key_seed(seed)? {
            Some(name) => Ok((name, self)),
            None => Err(Cause::custom("an empty map names no variant")),
        }
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, '_, '_> {
    type Error = Cause;

    fn unit_variant(self) -> Result<(), Cause> {
        self.0.next_value()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Cause> {
        self.0.next_value_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Cause> {
        self.0.decoder.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Cause> {
        self.0.decoder.deserialize_map(visitor)
    }
}

/// The name of the enum that ciborium's `Value` and `tag` types deserialise to get an item with its
/// tag.
pub(super) const TAG_ENUM: &str = "@@TAG@@";

/// An item as a variant of [`TAG_ENUM`]: its tag, if it has one, and then the item.
pub(super) struct Tagged<'d, 'a> {
    tag: Option<u64>,
    item: Option<&'d mut Decoder<'a>>,
}

impl<'d, 'a> Tagged<'d, 'a> {
    pub(super) fn read(decoder: &'d mut Decoder<'a>) -> Result<Self, Cause> {
        let tag = match decoder.peek()? {
            Header::Tag(tag) => decoder.head().map(|_| Some(tag))?,
            _ => None,
        };
        let item = Some(decoder);
        Ok(Self { tag, item })
    }
}

impl<'de> EnumAccess<'de> for Tagged<'_, '_> {
    type Error = Cause;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Cause> {
        let name = self.tag.map_or("@@UNTAGGED@@", |_| "@@TAGGED@@");
        Ok((seed.deserialize(StrDeserializer::<Cause>::new(name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Tagged<'_, '_> {
    type Error = Cause;

    fn unit_variant(self) -> Result<(), Cause> {
        Err(unwanted_tag())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Cause> {
        seed.deserialize(self.item.ok_or_else(unwanted_tag)?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Cause> {
        visitor.visit_seq(self)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Cause> {
        Err(unwanted_tag())
    }
}

impl<'de> SeqAccess<'de> for Tagged<'_, '_> {
    type Error = Cause;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        match self.tag.take() {
            Some(tag) => seed.deserialize(U64Deserializer::new(tag)).map(Some),
            None => self
                .item
                .take()
                .map(|item| seed.deserialize(item))
                .transpose(),
        }
    }
}

fn unwanted_tag() -> Cause {
    Cause::custom("the type does not take a CBOR tag")
}
