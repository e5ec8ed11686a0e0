use serde::ser::{
    SerializeStruct, SerializeStructVariant, SerializeTuple, SerializeTupleStruct,
    SerializeTupleVariant,
};
use serde::{Serialize, Serializer};

use super::{Scalar, Value};

impl Serialize for Scalar {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        macro_rules! each {
            ($($kind:ident)*) => {
                match self {
                    Self::Unit => out.serialize_unit(),
                    Self::Bytes(bytes) => out.serialize_bytes(bytes),
                    $(Self::$kind(value) => value.serialize(out),)*
                }
            };
        }
        each!(Bool I8 I16 I32 I64 I128 U8 U16 U32 U64 U128 F32 F64 Char String)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        macro_rules! fill {
            ($start:expr, $add:ident, $items:expr $(, $names:expr)?) => {{
                let mut out = $start?;
                for (_at, item) in $items.iter().enumerate() {
                    out.$add($($names[_at],)? item)?;
                }
                out.end()
            }};
        }
        match self {
            Self::Scalar(scalar) => scalar.serialize(out),
            Self::UnitStruct(name) => out.serialize_unit_struct(name),
            Self::Option(inner) => inner.serialize(out),
            Self::Newtype(name, inner) => out.serialize_newtype_struct(name, inner),
            Self::Seq(items) => out.collect_seq(items),
            Self::Tuple(items) => fill!(out.serialize_tuple(items.len()), serialize_element, items),
            Self::TupleStruct(name, items) => fill!(
                out.serialize_tuple_struct(name, items.len()),
                serialize_field,
                items
            ),
            Self::Map(entries) => out.collect_map(entries.iter().map(|(key, value)| (key, value))),
            Self::Struct(name, names, items) => fill!(
                out.serialize_struct(name, items.len()),
                serialize_field,
                items,
                names
            ),
            Self::Variant(variant) => match &**variant {
                Self::UnitStruct(name) => out.serialize_unit_variant("Enum", 0, name),
                Self::Newtype(name, inner) => out.serialize_newtype_variant("Enum", 0, name, inner),
                Self::TupleStruct(name, items) => {
                    let start = out.serialize_tuple_variant("Enum", 0, name, items.len());
                    fill!(start, serialize_field, items)
                }
                Self::Struct(name, names, items) => {
                    let start = out.serialize_struct_variant("Enum", 0, name, items.len());
                    fill!(start, serialize_field, items, names)
                }
                other => unreachable!("{other:?} is no variant"),
            },
        }
    }
}
