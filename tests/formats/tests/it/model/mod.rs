//! All of serde's data model, as types and values that are made at run time.

mod generate;
mod read;
mod write;

pub(crate) use self::generate::typed_values;
pub(crate) use self::read::{Shaped, with_shape};

type Name = &'static str;
type Names = &'static [Name];

/// A type, described at run time. It deserialises as the same type would with
/// `#[derive(Deserialize)]`.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// The type of this value.
    Scalar(Scalar),
    UnitStruct(Name),
    Option(Box<Shape>),
    Newtype(Name, Box<Shape>),
    Seq(Box<Shape>),
    Tuple(Vec<Shape>),
    TupleStruct(Name, Vec<Shape>),
    Map(Box<Shape>, Box<Shape>),
    Struct(Name, Names, Vec<Shape>),
    /// Each variant has the shape of a unit, newtype, tuple or plain struct.
    Enum(Names, Vec<Shape>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scalar {
    Unit,
    Bool(bool),
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    I128(i128),
    U8(u8),
    U16(u16),
    U32(u32),
    U64(u64),
    U128(u128),
    F32(f32),
    F64(f64),
    Char(char),
    String(String),
    Bytes(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Scalar(Scalar),
    UnitStruct(Name),
    Option(Option<Box<Value>>),
    Newtype(Name, Box<Value>),
    Seq(Vec<Value>),
    Tuple(Vec<Value>),
    TupleStruct(Name, Vec<Value>),
    /// Sorted by key, with no key twice.
    Map(Vec<(Value, Value)>),
    Struct(Name, Names, Vec<Value>),
    /// Holds the struct whose name is the variant's.
    Variant(Box<Value>),
}

impl Value {
    fn map(mut entries: Vec<(Self, Self)>) -> Self {
        entries.sort_by_cached_key(|(key, _)| format!("{key:?}"));
        entries.dedup_by(|one, other| one.0 == other.0);
        Self::Map(entries)
    }

    /// Whether `test` holds for this value or for any part of it.
    pub(crate) fn any(&self, test: fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Scalar(_) | Self::UnitStruct(_) | Self::Option(None) => false,
                Self::Option(Some(inner)) | Self::Newtype(_, inner) | Self::Variant(inner) => {
                    inner.any(test)
                }
                Self::Seq(items)
                | Self::Tuple(items)
                | Self::TupleStruct(_, items)
                | Self::Struct(_, _, items) => items.iter().any(|item| item.any(test)),
                Self::Map(entries) => entries
                    .iter()
                    .any(|(key, value)| key.any(test) || value.any(test)),
            }
    }
}
