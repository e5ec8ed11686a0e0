//! An in-memory copy of a serde value. How a part is written depends on the parts around it, so the
//! writer needs the whole value at once.

use std::borrow::Cow;

use serde::de::value::Error;
use serde::ser::{self, Serialize, Serializer};

pub(in crate::formats::xml) enum Value {
    None,
    Some(Box<Value>),
    Unit,
    /// A string, number, character or boolean.
    Text(Cow<'static, str>),
    /// A newtype, unit or tuple struct, whose name matters only at the root.
    Named(&'static str, Box<Value>),
    Seq(Vec<Value>),
    Tuple(Vec<Value>),
    Fields(Fields),
    Variant(&'static str, Option<Box<Value>>),
    /// A field that `skip_serializing_if` left out.
    Skipped,
    /// A value that XML cannot represent, with the reason.
    Unfit(&'static str),
}

/// A struct or a map.
pub(in crate::formats::xml) struct Fields {
    pub(super) name: Option<&'static str>,
    /// Whether this is a real map, whose keys must all be read back. A struct that uses `flatten`
    /// is also serialised as a map, but is told apart by giving no length.
    pub(super) is_map: bool,
    pub(super) entries: Vec<(Value, Value)>,
}

impl Value {
    /// The value inside any newtypes and `Some`s, and whether there was a `Some`.
    pub(super) fn peel(&self) -> (&Self, bool) {
        match self {
            Self::Some(inner) => (inner.peel().0, true),
            Self::Named(_, inner) => inner.peel(),
            _ => (self, false),
        }
    }

    pub(super) fn is_none(&self) -> bool {
        matches!(self.peel().0, Self::None)
    }

    pub(super) fn items(&self) -> Option<&[Self]> {
        match self.peel().0 {
            Self::Seq(items) | Self::Tuple(items) => Some(items),
            _ => None,
        }
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        match self.peel().0 {
            Self::Text(text) => Some(text),
            Self::Variant(name, None) => Some(name),
            _ => None,
        }
    }

    /// The value's text, if it can be an item of a space-separated list.
    pub(super) fn as_word(&self) -> Option<&str> {
        self.as_text()
            .filter(|text| !text.is_empty() && !text.contains(' '))
    }
}

/// Fails only if the value's own `Serialize` does.
pub(in crate::formats::xml) fn capture<T: Serialize + ?Sized>(value: &T) -> Result<Value, Error> {
    value.serialize(Capture)
}

struct Capture;

macro_rules! as_text {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Value, Error> {
            Ok(Value::Text(value.to_string().into()))
        }
    )*};
}

macro_rules! floats {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Value, Error> {
            Ok(match value.is_nan() {
                true => Value::Unfit("a number is NaN"),
                false => Value::Text(value.to_string().into()),
            })
        }
    )*};
}

type Name = &'static str;

impl Serializer for Capture {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Items;
    type SerializeTuple = Items;
    type SerializeTupleStruct = Items;
    type SerializeTupleVariant = Items;
    type SerializeMap = Fields;
    type SerializeStruct = Fields;
    type SerializeStructVariant = Fields;

    as_text! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
    }

    floats! { serialize_f32(f32) serialize_f64(f64) }

    fn serialize_bytes(self, _: &[u8]) -> Result<Value, Error> {
        Ok(Value::Unfit("it has raw bytes"))
    }

    fn serialize_none(self) -> Result<Value, Error> {
        Ok(Value::None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value, Error> {
        Ok(Value::Some(capture(value)?.into()))
    }

    fn serialize_unit(self) -> Result<Value, Error> {
        Ok(Value::Unit)
    }

    fn serialize_unit_struct(self, name: Name) -> Result<Value, Error> {
        Ok(Value::Named(name, Value::Unit.into()))
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<Value, Error> {
        Ok(Value::Variant(variant, None))
    }

    fn serialize_newtype_struct<T>(self, name: Name, value: &T) -> Result<Value, Error>
    where
        T: Serialize + ?Sized,
    {
        Ok(Value::Named(name, capture(value)?.into()))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Result<Value, Error> {
        Ok(Value::Variant(variant, Some(capture(value)?.into())))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items, Error> {
        Ok(Items::default())
    }

    fn serialize_tuple(self, _: usize) -> Result<Items, Error> {
        Ok(Items::default())
    }

    fn serialize_tuple_struct(self, name: Name, len: usize) -> Result<Items, Error> {
        let items = Vec::with_capacity(len);
        Ok(Items { name, items })
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        name: Name,
        len: usize,
    ) -> Result<Items, Error> {
        self.serialize_tuple_struct(name, len)
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Fields, Error> {
        Ok(Fields {
            name: None,
            is_map: len.is_some(),
            entries: Vec::new(),
        })
    }

    fn serialize_struct(self, name: Name, len: usize) -> Result<Fields, Error> {
        Ok(Fields {
            name: Some(name),
            is_map: false,
            entries: Vec::with_capacity(len),
        })
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        name: Name,
        len: usize,
    ) -> Result<Fields, Error> {
        self.serialize_struct(name, len)
    }
}

#[derive(Default)]
struct Items {
    name: Name,
    items: Vec<Value>,
}

macro_rules! collect_items {
    ($($trait:ident::$method:ident => $end:expr;)*) => {$(
        impl ser::$trait for Items {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), Error> {
                self.items.push(capture(item)?);
                Ok(())
            }

            fn end(self) -> Result<Value, Error> {
                Ok($end(self.name, self.items))
            }
        }
    )*};
}

collect_items! {
    SerializeSeq::serialize_element => |_, items| Value::Seq(items);
    SerializeTuple::serialize_element => |_, items| Value::Tuple(items);
    SerializeTupleStruct::serialize_field => |name, items| Value::Named(name, Value::Tuple(items).into());
    SerializeTupleVariant::serialize_field => |name, items| Value::Variant(name, Some(Value::Tuple(items).into()));
}

macro_rules! collect_fields {
    ($($trait:ident => $end:expr;)*) => {$(
        impl ser::$trait for Fields {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: Name, value: &T) -> Result<(), Error> {
                self.entries.push((Value::Text(key.into()), capture(value)?));
                Ok(())
            }

            fn skip_field(&mut self, key: Name) -> Result<(), Error> {
                self.entries.push((Value::Text(key.into()), Value::Skipped));
                Ok(())
            }

            fn end(self) -> Result<Value, Error> {
                Ok($end(self.name.unwrap_or_default(), Value::Fields(self)))
            }
        }
    )*};
}

collect_fields! {
    SerializeStruct => |_, fields| fields;
    SerializeStructVariant => |name, fields| Value::Variant(name, Some(Box::new(fields)));
}

impl ser::SerializeMap for Fields {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.entries.push((capture(key)?, Value::Skipped));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let no_key = || ser::Error::custom("a map's value came before its key");
        self.entries.last_mut().ok_or_else(no_key)?.1 = capture(value)?;
        Ok(())
    }

    fn end(self) -> Result<Value, Error> {
        Ok(Value::Fields(self))
    }
}
