use std::cell::RefCell;
use std::fmt;

use serde::de::{
    DeserializeSeed, EnumAccess, Error, IgnoredAny, MapAccess, SeqAccess, VariantAccess, Visitor,
};
use serde::{Deserialize, Deserializer};

use super::{Names, Scalar, Shape, Value};

/// More items than are ever generated. The limit is needed because quick-xml yields empty tuples
/// forever.
const MOST_ITEMS: usize = 8;

thread_local!(static SHAPE: RefCell<Option<Shape>> = const { RefCell::new(None) });

/// Runs `work`, during which [`Shaped`] reads as `shape`.
pub(crate) fn with_shape<T>(shape: &Shape, work: impl FnOnce() -> T) -> T {
    SHAPE.set(Some(shape.clone()));
    work()
}

#[derive(Debug)]
pub(crate) struct Shaped(pub(crate) Value);

impl<'de> Deserialize<'de> for Shaped {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        SHAPE.with_borrow(|shape| shape.as_ref().unwrap().deserialize(input).map(Self))
    }
}

impl<'de> DeserializeSeed<'de> for &Shape {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Value, D::Error> {
        macro_rules! scalar {
            ($sample:expr, $($kind:ident)*) => {
                match $sample {
                    Scalar::Unit => <()>::deserialize(input).map(|()| Value::Scalar(Scalar::Unit)),
                    Scalar::Bytes(_) => input.deserialize_byte_buf(self),
                    $(Scalar::$kind(_) => Deserialize::deserialize(input).map(Scalar::$kind).map(Value::Scalar),)*
                }
            };
        }
        match self {
            Shape::Scalar(sample) => {
                scalar!(sample, Bool I8 I16 I32 I64 I128 U8 U16 U32 U64 U128 F32 F64 Char String)
            }
            Shape::UnitStruct(name) => input.deserialize_unit_struct(name, self),
            Shape::Option(_) => input.deserialize_option(self),
            Shape::Newtype(name, _) => input.deserialize_newtype_struct(name, self),
            Shape::Seq(_) => input.deserialize_seq(self),
            Shape::Tuple(items) => input.deserialize_tuple(items.len(), self),
            Shape::TupleStruct(name, items) => {
                input.deserialize_tuple_struct(name, items.len(), self)
            }
            Shape::Map(..) => input.deserialize_map(self),
            Shape::Struct(name, fields, _) => input.deserialize_struct(name, fields, self),
            Shape::Enum(variants, _) => input.deserialize_enum("Enum", variants, self),
        }
    }
}

fn misfit<T, E: Error>() -> Result<T, E> {
    Err(E::custom("the input does not have this shape"))
}

impl<'de> Visitor<'de> for &Shape {
    type Value = Value;

    /// Unique for each shape, just as different types have different names.
    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "shape {:p}", *self)
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Value, E> {
        match self {
            Shape::Scalar(_) => Ok(Value::Scalar(Scalar::Bytes(bytes.into()))),
            _ => misfit(),
        }
    }

    fn visit_unit<E: Error>(self) -> Result<Value, E> {
        match self {
            Shape::UnitStruct(name) => Ok(Value::UnitStruct(name)),
            _ => misfit(),
        }
    }

    fn visit_none<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Option(None))
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<Value, D::Error> {
        let Shape::Option(inner) = self else {
            return misfit();
        };
        Ok(Value::Option(Some(inner.deserialize(input)?.into())))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, input: D) -> Result<Value, D::Error> {
        let Shape::Newtype(name, inner) = self else {
            return misfit();
        };
        Ok(Value::Newtype(name, inner.deserialize(input)?.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let mut exactly = |shapes: &[Shape]| -> Result<Vec<Value>, A::Error> {
            let item = |shape| input.next_element_seed(shape)?.map_or_else(misfit, Ok);
            shapes.iter().map(item).collect()
        };
        match self {
            Shape::Tuple(shapes) => exactly(shapes).map(Value::Tuple),
            Shape::TupleStruct(name, shapes) => Ok(Value::TupleStruct(name, exactly(shapes)?)),
            Shape::Seq(shape) => {
                let items = std::iter::from_fn(|| input.next_element_seed(&**shape).transpose());
                items
                    .take(MOST_ITEMS)
                    .collect::<Result<_, _>>()
                    .map(Value::Seq)
            }
            _ => misfit(),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let (name, names, shapes) = match self {
            Shape::Struct(name, names, shapes) => (name, names, shapes),
            Shape::Map(key, value) => {
                let entries =
                    std::iter::from_fn(|| input.next_entry_seed(&**key, &**value).transpose());
                return entries
                    .take(MOST_ITEMS)
                    .collect::<Result<_, _>>()
                    .map(Value::map);
            }
            _ => return misfit(),
        };
        let mut found = vec![None; names.len()];
        while let Some(at) = input.next_key_seed(Position(names))? {
            match at {
                Some(at) if found[at].is_some() => return Err(Error::duplicate_field(names[at])),
                Some(at) => found[at] = Some(input.next_value_seed(&shapes[at])?),
                None => drop(input.next_value::<IgnoredAny>()?),
            }
        }
        let fields = found
            .into_iter()
            .enumerate()
            .map(|(at, found)| match (found, &shapes[at]) {
                (Some(value), _) => Ok(value),
                (None, Shape::Option(_)) => Ok(Value::Option(None)),
                (None, _) => Err(Error::missing_field(names[at])),
            });
        Ok(Value::Struct(
            name,
            names,
            fields.collect::<Result<_, A::Error>>()?,
        ))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, input: A) -> Result<Value, A::Error> {
        let Shape::Enum(names, shapes) = self else {
            return misfit();
        };
        let (Some(at), data) = input.variant_seed(Position(names))? else {
            return misfit();
        };
        let variant = match &shapes[at] {
            Shape::UnitStruct(name) => data.unit_variant().map(|()| Value::UnitStruct(name))?,
            Shape::Newtype(name, inner) => {
                Value::Newtype(name, data.newtype_variant_seed(&**inner)?.into())
            }
            shape @ Shape::TupleStruct(_, items) => data.tuple_variant(items.len(), shape)?,
            shape @ Shape::Struct(_, fields, _) => data.struct_variant(fields, shape)?,
            other => unreachable!("{other:?} is no variant"),
        };
        Ok(Value::Variant(variant.into()))
    }
}

/// Reads the name of a field or variant, and finds its position in this list.
struct Position(Names);

impl<'de> DeserializeSeed<'de> for Position {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Option<usize>, D::Error> {
        input.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Position {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Option<usize>, E> {
        Ok(self.0.iter().position(|known| *known == name))
    }
}
