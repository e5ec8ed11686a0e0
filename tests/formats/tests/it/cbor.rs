//! CBOR as other encoders write it. The bodies are model-written, from RFC 8949.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{CBOR, Readable, read, refusal, write};

#[track_caller]
fn value<T: Readable>(body: &[u8]) -> T {
    read(CBOR, body).unwrap()
}

#[derive(Debug, Deserialize, PartialEq)]
enum Shape {
    Dot,
    Circle(f64),
}

#[derive(Debug, Deserialize, PartialEq)]
struct Named {
    name: String,
}

#[test]
fn an_integer_is_read_as_a_float() {
    assert_eq!(value::<f64>(b"\x01"), 1.0);
    assert_eq!(value::<f32>(b"\x20"), -1.0);
    assert_eq!(
        value::<f64>(b"\xC2\x49\x01\0\0\0\0\0\0\0\0"),
        2_f64.powi(64)
    );
    assert_eq!(value::<Vec<f64>>(b"\x82\x00\xF9\x3E\x00"), [0.0, 1.5]);
}

#[test]
fn a_whole_float_is_read_as_an_integer_while_it_is_exact() {
    let float = |number: f64| [&[0xFB][..], &number.to_be_bytes()].concat();
    assert_eq!(value::<u64>(&float(1_700_000_000_000.0)), 1_700_000_000_000);
    assert_eq!(value::<i8>(&float(-0.0)), 0);
    for number in [1.5, -1.0, 1e17, f64::NAN, f64::INFINITY] {
        let detail = refusal::<u64>(CBOR, float(number));
        assert!(detail.ends_with("expected u64"), "{detail}");
    }
}

#[test]
fn a_double_that_is_too_large_for_an_f32_is_refused() {
    let detail = refusal::<f32>(CBOR, write(CBOR, 1e300).unwrap());
    assert!(detail.ends_with("`1e300`, expected f32"), "{detail}");
}

#[test]
fn nan_and_infinity_come_back() {
    let written = write(CBOR, (f64::NAN, f32::INFINITY)).unwrap();
    let (nan, infinity): (f64, f32) = value(&written);
    assert!(nan.is_nan());
    assert_eq!(infinity, f32::INFINITY);
}

#[test]
fn text_keys_are_read_as_integers_but_text_values_are_not() {
    assert_eq!(
        value::<BTreeMap<i32, u8>>(b"\xA1\x62-7\x01"),
        [(-7, 1)].into()
    );
    refusal::<BTreeMap<i32, u8>>(CBOR, b"\xA1\x01\x611");
}

#[test]
fn lengths_may_be_left_open() {
    assert_eq!(
        value::<Shape>(b"\xBF\x66Circle\x02\xFF"),
        Shape::Circle(2.0)
    );
    assert_eq!(value::<Shape>(b"\x7F\x61D\x62ot\xFF"), Shape::Dot);
    assert_eq!(
        value::<Named>(b"\xBF\x7F\x62na\x62me\xFF\x61x\xFF").name,
        "x"
    );
    assert_eq!(
        value::<Vec<(u8, u8)>>(b"\x9F\x9F\x01\x02\xFF\x9F\x03\x04\xFF\xFF"),
        [(1, 2), (3, 4)]
    );
}

#[test]
fn a_type_that_takes_any_value_gets_a_tagged_item_without_its_tag() {
    // Self-described CBOR, with a date and a set.
    let body = b"\xD9\xD9\xF7\xA2\x64name\xC0\x642024\x61s\xD9\x01\x02\x81\x01";
    assert_eq!(value::<Value>(body), json!({ "name": "2024", "s": [1] }));

    #[derive(Debug, Deserialize)]
    struct Outer {
        #[serde(flatten)]
        inner: Named,
    }
    assert_eq!(value::<Outer>(body).inner.name, "2024");
}

#[test]
fn ciborium_s_own_types_get_the_tags() {
    use ciborium::tag::{Captured, Required};
    let tagged = ciborium::Value::Tag(1, Box::new(5.into()));
    assert_eq!(value::<ciborium::Value>(b"\xC1\x05"), tagged);
    assert_eq!(value::<Required<u8, 1>>(b"\xC1\x05"), Required(5));
    assert_eq!(value::<Captured<u8>>(b"\x05"), Captured(None, 5));
}

#[test]
fn tags_that_change_what_an_item_is_are_refused() {
    let packed_floats = refusal::<Vec<f32>>(CBOR, b"\xD8\x55\x44\0\0\x80\x3F");
    assert!(packed_floats.contains("tag 85"), "{packed_floats}");
    let reference = refusal::<u32>(CBOR, b"\xD8\x1D\x00");
    assert!(reference.contains("tag 29"), "{reference}");
    assert_eq!(value::<Vec<u16>>(b"\xD8\x40\x42\x01\x02"), [1, 2]);
}

#[test]
fn a_long_key_is_read() {
    let body = write(CBOR, json!({ "k".repeat(5000): 1, "name": "x" })).unwrap();
    assert_eq!(value::<Named>(&body).name, "x");
}

#[test]
fn an_item_is_never_taken_from_a_neighbour() {
    let detail = refusal::<Vec<(u8, u8)>>(CBOR, b"\x82\x83\x01\x02\x82\x03\x04\x82\x05\x06");
    assert!(
        detail.ends_with("`[0]`: there are more items than the type holds"),
        "{detail}"
    );
    refusal::<Vec<Shape>>(CBOR, b"\x82\x66Circle\xF9\x3C\x00");
    assert_eq!(
        value::<Vec<Shape>>(b"\x82\xA1\x63Dot\xF6\x63Dot"),
        [Shape::Dot, Shape::Dot]
    );
}

#[test]
fn some_of_null_is_read_as_none() {
    let written = write(CBOR, [Some(None::<u8>)]).unwrap();
    assert_eq!(value::<[Option<Option<u8>>; 1]>(&written), [None]);
}

#[test]
fn a_mistake_is_told_in_plain_words() {
    assert_eq!(
        refusal::<Named>(CBOR, b"\xA1\x64name\x01"),
        "the body is not valid at `name`: invalid type: integer `1`, expected a string"
    );
}
