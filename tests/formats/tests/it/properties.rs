//! Properties that hold for generated values of generated types.

use std::cell::Cell;

use futures_util::FutureExt;
use http_body_util::BodyExt;
use jaxrs::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};
use tower_service::Service;

use crate::model::{Scalar, Shape, Shaped, Value, typed_values, with_shape};
use crate::support::{CBOR, FORM, JSON, XML, read, write};

/// Runs `check` on generated values. It returns whether the property applied to a value, which must
/// be true for at least the fraction `share` of them.
#[track_caller]
fn for_all(depth: u32, share: f64, check: impl Fn(&Shape, &Value) -> Result<bool, TestCaseError>) {
    let config = Config {
        cases: Config::default().cases.max(3000),
        failure_persistence: None,
        max_shrink_iters: 2000,
        ..Config::default()
    };
    let (cases, in_scope) = (config.cases, Cell::new(0));
    let outcome = TestRunner::new(config).run(&typed_values(depth), |(shape, value)| {
        let is_in_scope = with_shape(&shape, || check(&shape, &value))?;
        in_scope.set(in_scope.get() + u32::from(is_in_scope));
        Ok(())
    });
    outcome.unwrap();
    let in_scope = in_scope.get();
    println!("{in_scope} of {cases} values were in scope");
    assert!(f64::from(in_scope) >= share * f64::from(cases));
}

fn read_back(format: &str, body: &[u8]) -> Result<Value, String> {
    let read = read::<Shaped>(format, body);
    read.map(|read| read.0).map_err(|refusal| refusal.detail)
}

#[test]
fn xml_is_well_formed_and_reads_back_equal_or_is_not_written() {
    for_all(5, 0.5, |_, value| match write(XML, value.clone()) {
        Ok(xml) => {
            let text = str::from_utf8(&xml).unwrap();
            let parsed = roxmltree::Document::parse(text);
            prop_assert!(parsed.is_ok(), "{}: {:?}", text, parsed);
            prop_assert_eq!(read_back(XML, &xml), Ok(value.clone()), "{}", text);
            Ok(true)
        }
        Err(refusal) => {
            prop_assert_eq!(refusal.status, 406, "{}", refusal.detail);
            Ok(false)
        }
    });
}

/// How jaxrs 0.1.0 wrote XML.
fn write_with_quick_xml(value: &Value) -> Option<String> {
    let elements = |root| {
        let named = quick_xml::se::to_string(value);
        named
            .or_else(|_| quick_xml::se::to_string_with_root(root, value))
            .ok()
    };
    let mut first = [0];
    let _ = serde_json::to_writer(&mut first[..], value);
    match &first {
        b"[" => Some(format!("<items>{}</items>", elements("item")?)),
        _ => elements("value"),
    }
}

/// How jaxrs 0.1.0 read what it had written.
fn read_with_quick_xml(shape: &Shape, xml: &str) -> Option<Value> {
    let xml = match shape {
        Shape::Newtype(_, inner) => return read_with_quick_xml(inner, xml),
        Shape::Seq(_) | Shape::Tuple(_) => xml.strip_prefix("<items>")?.strip_suffix("</items>")?,
        _ => xml,
    };
    let read = std::panic::catch_unwind(|| quick_xml::de::from_str::<Shaped>(xml).ok());
    Some(read.ok()??.0)
}

#[test]
fn xml_that_quick_xml_reads_back_keeps_its_bytes() {
    for_all(5, 0.2, |shape, value| {
        let before = write_with_quick_xml(value)
            .filter(|xml| roxmltree::Document::parse(xml).is_ok())
            .filter(|xml| read_with_quick_xml(shape, xml).as_ref() == Some(value));
        let Some(before) = before else {
            return Ok(false);
        };
        let now = write(XML, value.clone()).map(|xml| String::from_utf8(xml).unwrap());
        prop_assert_eq!(now, Ok(before));
        Ok(true)
    });
}

/// Whether CBOR, like JSON, writes the value as null.
fn is_null(value: &Value) -> bool {
    match value {
        Value::Scalar(Scalar::Unit) | Value::UnitStruct(_) | Value::Option(None) => true,
        Value::Newtype(_, inner) | Value::Option(Some(inner)) => is_null(inner),
        _ => false,
    }
}

#[test]
fn cbor_is_well_formed_and_reads_back_equal_but_for_some_of_null() {
    for_all(5, 0.8, |_, value| {
        let cbor = write(CBOR, value.clone()).unwrap();
        let mut independent = minicbor::Decoder::new(&cbor);
        prop_assert!(independent.skip().is_ok());
        prop_assert_eq!(independent.position(), cbor.len());

        let back = read_back(CBOR, &cbor).map_err(TestCaseError::fail)?;
        let is_exact =
            !value.any(|part| matches!(part, Value::Option(Some(inner)) if is_null(inner)));
        prop_assert_eq!(back == *value, is_exact, "{:?}", back);
        Ok(is_exact)
    });
}

#[test]
fn json_is_written_unless_a_key_is_no_text() {
    for_all(5, 0.9, |_, value| match write(JSON, value.clone()) {
        Ok(json) => {
            prop_assert!(serde_json::from_slice::<serde::de::IgnoredAny>(&json).is_ok());
            Ok(true)
        }
        Err(refusal) => {
            prop_assert_eq!(refusal.status, 406, "{}", refusal.detail);
            prop_assert!(refusal.detail.contains("key must be"), "{}", refusal.detail);
            Ok(false)
        }
    });
}

/// A serde type is read from a form only by a method that asks for one.
#[jaxrs::path("/")]
struct Forms;

#[resource]
impl Forms {
    #[post]
    #[consumes("application/x-www-form-urlencoded")]
    fn show(&self, form: Shaped) -> String {
        format!("{:?}", form.0)
    }
}

/// The `Debug` text of the value that `form` is read as, or else the problem.
fn read_form(app: &Application, form: &str) -> String {
    let request = jaxrs::http::Request::post("/").header("content-type", FORM);
    let reply = (app.clone().into_service()).call(request.body(form.to_owned()).unwrap());
    let Ok(reply) = reply.now_or_never().unwrap();
    let body = reply.collect().now_or_never().unwrap().unwrap().to_bytes();
    String::from_utf8(body.into()).unwrap()
}

/// Whether the value is of a kind that, as the manual says, can be written as a form but not read
/// back.
fn loses_its_shape(value: &Value, form: &str) -> bool {
    fn has_no_text(value: &Value) -> bool {
        match value {
            Value::Option(None) => true,
            Value::Seq(items) => items.is_empty(),
            Value::Newtype(_, inner) => has_no_text(inner),
            _ => false,
        }
    }
    let is_none_or_list = |part: &Value| matches!(part, Value::Option(None) | Value::Seq(_));
    match value {
        Value::Newtype(_, inner) => loses_its_shape(inner, form),
        Value::Option(Some(inner)) => form.is_empty() || loses_its_shape(inner, form),
        Value::Map(entries) => entries.iter().any(|(_, value)| has_no_text(value)),
        Value::Seq(pairs) | Value::Tuple(pairs) => {
            pairs.iter().any(|pair| pair.any(is_none_or_list))
        }
        _ => false,
    }
}

#[test]
fn a_form_is_well_formed_and_reads_back_equal_or_is_not_written() {
    let app = Application::builder().resource::<Forms>().build().unwrap();
    // A form is flat, so most of the deeper values would be refused.
    for_all(3, 0.1, |_, value| match write(FORM, value.clone()) {
        Ok(form) => {
            let text = str::from_utf8(&form).unwrap();
            let mut independent = form_urlencoded::Serializer::new(String::new());
            independent.extend_pairs(form_urlencoded::parse(&form));
            prop_assert_eq!(independent.finish(), text);
            if loses_its_shape(value, text) {
                return Ok(false);
            }
            prop_assert_eq!(read_form(&app, text), format!("{value:?}"), "{}", text);
            Ok(true)
        }
        Err(refusal) => {
            prop_assert_eq!(refusal.status, 406, "{}", refusal.detail);
            Ok(false)
        }
    });
}

#[test]
fn bytes_that_are_text_come_back_from_a_form() {
    let app = Application::builder().resource::<Forms>().build().unwrap();
    for bytes in ["", "é"] {
        let field = Value::Scalar(Scalar::Bytes(bytes.into()));
        let value = Value::Struct("Pet", &["a"], vec![field]);
        let shape = Shape::Struct(
            "Pet",
            &["a"],
            vec![Shape::Scalar(Scalar::Bytes(Vec::new()))],
        );
        let form = write(FORM, value.clone()).unwrap();
        let read = with_shape(&shape, || read_form(&app, str::from_utf8(&form).unwrap()));
        assert_eq!(read, format!("{value:?}"));
    }
}
