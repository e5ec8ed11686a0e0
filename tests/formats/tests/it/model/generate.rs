use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::strategy::Union;

use super::{Name, Names, Scalar, Shape, Value};

const TYPES: Names = &["Pet", "List", "a"];
const FIELDS: Names = &["a", "b", "item", "é-1", "@id", "@a", "$text", "$value"];
const VARIANTS: Names = &["A", "B", "C", "a", "item", "$text"];
const TEXTS: Names = &[
    "",
    " ",
    "\n",
    " a ",
    "a",
    "b",
    "A",
    "a b",
    "a\tb\r\n",
    "<&>\"'",
    "]]>",
    "é🦀",
    "\u{85}\u{2028}",
    "1",
    "2024",
    "true",
    "item",
    "@a",
    "$text",
    "$value",
    "a:b",
    "xml:a",
    "@xml:lang",
    "@xmlns",
    "@xmlns:xml",
    "@",
    "\0",
    "\u{FFFE}",
];

/// Generates a type that is at most `depth` levels deep, and a value of that type.
pub(crate) fn typed_values(depth: u32) -> impl Strategy<Value = (Shape, Value)> {
    shapes(depth).prop_flat_map(|shape| (Just(shape.clone()), values(&shape)))
}

fn shapes(depth: u32) -> impl Strategy<Value = Shape> {
    use Scalar::*;
    let others = vec![
        Unit,
        Bool(false),
        I8(0),
        I16(0),
        I32(0),
        I64(0),
        I128(0),
        U8(0),
        U16(0),
        U32(0),
        U64(0),
        U128(0),
        F32(0.0),
        F64(0.0),
        Char(' '),
        Bytes(Vec::new()),
    ];
    let leaves = prop_oneof![
        4 => Just(Shape::Scalar(String("".into()))),
        8 => select(others).prop_map(Shape::Scalar),
        1 => select(TYPES).prop_map(Shape::UnitStruct),
    ];
    leaves.prop_recursive(depth, 64, 2, |inner| {
        let keys = prop_oneof![4 => Just(Shape::Scalar(String("".into()))), 1 => inner.clone()];
        prop_oneof![
            3 => inner.clone().prop_map(|inner| Shape::Option(inner.into())),
            4 => inner.clone().prop_map(|inner| Shape::Seq(inner.into())),
            2 => vec(inner.clone(), 0..3).prop_map(Shape::Tuple),
            1 => (keys, inner.clone()).prop_map(|(key, value)| Shape::Map(key.into(), value.into())),
            7 => (select(TYPES), structs(inner.clone())).prop_map(|(name, shape)| named(name, shape)),
            3 => enums(inner),
        ]
    })
}

/// Structs of every kind, which `named` gives their names.
fn structs(inner: BoxedStrategy<Shape>) -> impl Strategy<Value = Shape> {
    let fields = (
        subsequence(FIELDS, 0..4).prop_shuffle(),
        vec(inner.clone(), 3),
    );
    prop_oneof![
        2 => inner.clone().prop_map(|inner| Shape::Newtype("", inner.into())),
        1 => vec(inner, 2..4).prop_map(|items| Shape::TupleStruct("", items)),
        4 => fields.prop_map(|(names, mut shapes)| {
            shapes.truncate(names.len());
            Shape::Struct("", names.leak(), shapes)
        }),
    ]
}

fn enums(inner: BoxedStrategy<Shape>) -> impl Strategy<Value = Shape> {
    let variants = prop_oneof![1 => Just(Shape::UnitStruct("")), 2 => structs(inner)];
    (subsequence(VARIANTS, 1..4), vec(variants, 3)).prop_map(|(names, shapes)| {
        let shapes = names
            .iter()
            .zip(shapes)
            .map(|(name, shape)| named(name, shape))
            .collect();
        Shape::Enum(names.leak(), shapes)
    })
}

fn named(name: Name, shape: Shape) -> Shape {
    match shape {
        Shape::Newtype(_, inner) => Shape::Newtype(name, inner),
        Shape::TupleStruct(_, items) => Shape::TupleStruct(name, items),
        Shape::Struct(_, names, fields) => Shape::Struct(name, names, fields),
        _ => Shape::UnitStruct(name),
    }
}

fn values(shape: &Shape) -> BoxedStrategy<Value> {
    let each = |shapes: &[Shape]| shapes.iter().map(values).collect::<Vec<_>>();
    match *shape {
        Shape::Scalar(ref sample) => scalars(sample).prop_map(Value::Scalar).boxed(),
        Shape::UnitStruct(name) => Just(Value::UnitStruct(name)).boxed(),
        Shape::Option(ref inner) => {
            proptest::option::weighted(0.7, values(inner).prop_map(Box::new))
                .prop_map(Value::Option)
                .boxed()
        }
        Shape::Newtype(name, ref inner) => values(inner)
            .prop_map(move |inner| Value::Newtype(name, inner.into()))
            .boxed(),
        Shape::Seq(ref item) => vec(values(item), 0..3).prop_map(Value::Seq).boxed(),
        Shape::Tuple(ref items) => each(items).prop_map(Value::Tuple).boxed(),
        Shape::TupleStruct(name, ref items) => each(items)
            .prop_map(move |items| Value::TupleStruct(name, items))
            .boxed(),
        Shape::Map(ref key, ref value) => vec((values(key), values(value)), 0..3)
            .prop_map(Value::map)
            .boxed(),
        Shape::Struct(name, names, ref fields) => each(fields)
            .prop_map(move |fields| Value::Struct(name, names, fields))
            .boxed(),
        Shape::Enum(_, ref variants) => Union::new(each(variants))
            .prop_map(|variant| Value::Variant(variant.into()))
            .boxed(),
    }
}

fn scalars(sample: &Scalar) -> BoxedStrategy<Scalar> {
    let texts = prop_oneof![4 => select(TEXTS).prop_map(String::from), 2 => "[a-c]{1,2}", 1 => any::<String>()];
    macro_rules! each {
        ($($kind:ident)*) => {
            match sample {
                Scalar::Unit => Just(Scalar::Unit).boxed(),
                Scalar::String(_) => texts.prop_map(Scalar::String).boxed(),
                Scalar::F64(_) => prop_oneof![9 => any::<f64>(), 1 => Just(f64::INFINITY)].prop_map(Scalar::F64).boxed(),
                $(Scalar::$kind(_) => any_of(Scalar::$kind),)*
            }
        };
    }
    each!(Bool I8 I16 I32 I64 I128 U8 U16 U32 U64 U128 F32 Char Bytes)
}

fn any_of<T: Arbitrary + 'static>(kind: fn(T) -> Scalar) -> BoxedStrategy<Scalar> {
    any::<T>().prop_map(kind).boxed()
}
