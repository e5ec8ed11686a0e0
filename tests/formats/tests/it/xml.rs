use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::{Readable, XML, read, refusal, write};

const XSI: &str = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Holder<T> {
    field: T,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
enum Shape {
    Dot,
    Circle(u32),
    Line(u32, u32),
    Box { width: u32 },
}

/// Checks that `value` comes back equal, and returns its XML.
#[track_caller]
fn round_trip<T: Clone + PartialEq + Readable + Serialize>(value: T) -> String {
    let xml = String::from_utf8(write(XML, value.clone()).unwrap()).unwrap();
    roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(read::<T>(XML, &xml), Ok(value), "{xml}");
    xml
}

/// Like `round_trip`, with the value inside a struct's field.
#[track_caller]
fn field<T: Clone + PartialEq + Readable + Serialize>(field: T) -> String {
    let xml = round_trip(Holder { field });
    xml.replace("<Holder>", "").replace("</Holder>", "")
}

#[track_caller]
fn assert_cannot_hold(value: impl Serialize + Send + Sync + 'static, cause: &str) {
    let refusal = write(XML, value).unwrap_err();
    assert_eq!(refusal.status, 406, "{refusal:?}");
    assert!(refusal.detail.contains(cause), "{refusal:?}");
}

#[test]
fn a_key_that_is_no_name_cannot_be_held() {
    assert_cannot_hold(BTreeMap::from([(2024, "x")]), "`2024` is not an XML name");
    for key in ["", "a b", "a><b", "@", "$value", "a:b:c"] {
        assert_cannot_hold(BTreeMap::from([(key, "x")]), "is not an XML name");
    }
    assert_cannot_hold(
        BTreeMap::from([("a:b", "x")]),
        "prefix of `a:b` is not declared",
    );
    assert_cannot_hold(BTreeMap::from([((1, 2), "x")]), "key is not text");
}

#[test]
fn what_would_not_come_back_cannot_be_held() {
    assert_cannot_hold(["\0"], "U+0000");
    assert_cannot_hold([f64::NAN], "a number is NaN");
    assert_cannot_hold([Some(None::<u8>)], "`None` inside a `Some`");
    assert_cannot_hold([std::ffi::CString::default()], "raw bytes");
}

#[test]
fn a_field_holds_an_enum_with_data() {
    assert_eq!(field(Shape::Dot), "<field>Dot</field>");
    assert_eq!(field(Shape::Circle(2)), "<field><Circle>2</Circle></field>");
    assert_eq!(field(Shape::Line(1, 2)), "<field><Line>1 2</Line></field>");
    assert_eq!(
        field(Shape::Box { width: 3 }),
        "<field><Box><width>3</width></Box></field>"
    );
    field(vec![Shape::Dot, Shape::Circle(2)]);
    round_trip(vec![Shape::Dot, Shape::Circle(2)]);
    round_trip(Shape::Line(1, 2));
}

#[test]
fn items_may_be_named_by_their_variants() {
    let shapes = read(XML, "<shapes>\n <Dot/>\n <Circle>2</Circle>\n</shapes>");
    assert_eq!(shapes, Ok(vec![Shape::Dot, Shape::Circle(2)]));
}

#[test]
fn nested_lists_keep_their_rows() {
    assert_eq!(
        field(vec![vec![1, 2], vec![3]]),
        "<field>1 2</field><field>3</field>"
    );
    assert_eq!(
        field(vec![vec!["a b".to_owned()], vec![]]),
        "<field><item>a b</item></field><field/>"
    );
    round_trip(vec![vec![1, 2], vec![3]]);
}

#[test]
fn none_is_a_nil_element() {
    assert_eq!(
        field(None::<String>),
        format!(r#"<field {XSI} xsi:nil="true"/>"#)
    );
    assert_eq!(field(Some(String::new())), "<field/>");
    field(vec![None, Some(1)]);
}

#[test]
fn an_attribute_that_is_none_inside_a_newtype_comes_back() {
    #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
    struct Id(Option<u8>);
    #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
    struct Pet {
        #[serde(rename = "@id")]
        id: Id,
    }
    assert_eq!(round_trip(Pet { id: Id(None) }), "<Pet/>");
}

#[test]
fn an_empty_list_comes_back() {
    assert_eq!(field(Vec::<String>::new()), "<Holder/>");
    field(Some(Vec::<String>::new()));
    round_trip(BTreeMap::from([("a".to_owned(), Vec::<u8>::new())]));
}

#[test]
fn an_absent_field_keeps_its_default_and_its_alias() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Post {
        #[serde(alias = "tag")]
        tags: Vec<u8>,
        #[serde(default = "one")]
        marks: Vec<u8>,
        #[serde(default)]
        views: u8,
    }
    fn one() -> Vec<u8> {
        vec![1]
    }
    let post = |tags, views| Post {
        tags,
        marks: one(),
        views,
    };
    let xml = "<a><p/><p><tag>7</tag></p><p><views>2</views></p></a>";
    assert_eq!(
        read(XML, xml),
        Ok(vec![post(vec![], 0), post(vec![7], 0), post(vec![], 2)])
    );
}

#[test]
fn an_absent_field_that_is_no_list_is_missing() {
    let missing = "the body is not valid: missing field `field`";
    assert_eq!(refusal::<Holder<String>>(XML, "<a/>"), missing);
    assert_eq!(refusal::<Holder<Holder<Vec<u8>>>>(XML, "<a/>"), missing);
    assert_eq!(refusal::<Holder<(u8, u8)>>(XML, "<a/>"), missing);
}

#[test]
fn nil_is_none_in_a_list_whose_root_declares_xsi() {
    let xml = format!(r#"<items {XSI}><item xsi:nil="true"/><item/></items>"#);
    assert_eq!(read(XML, xml), Ok(vec![None, Some(String::new())]));
    let xml = format!(r#"<items {XSI}><item><field xsi:nil="1"/></item></items>"#);
    assert_eq!(
        read(XML, xml),
        Ok(vec![Holder {
            field: None::<String>
        }])
    );
    let other_namespace = r#"<items xmlns:xsi="urn:a"><item xsi:nil="true"/></items>"#;
    assert_eq!(read(XML, other_namespace), Ok(vec![Some(String::new())]));
}

#[test]
fn a_repeated_element_is_kept_or_refused() {
    let xml = "<T><tag>a</tag><x/><tag>b</tag></T>";
    assert_eq!(
        read(XML, xml),
        Ok(json!({ "tag": [{ "$text": "a" }, { "$text": "b" }], "x": {} }))
    );
    let lists: BTreeMap<String, Vec<String>> = read(XML, xml).unwrap();
    assert_eq!(lists["tag"], ["a", "b"]);
    assert_eq!(
        refusal::<BTreeMap<String, String>>(XML, xml),
        "the body is not valid at `tag`: it appears 2 times, but takes one value"
    );
    refusal::<Holder<(u8, u8)>>(XML, format!("<a>{}</a>", "<field>1</field>".repeat(3)));
    assert_eq!(
        read::<Value>(XML, "<T>a<b/>c</T>").unwrap()["$text"],
        json!(["a", "c"])
    );
}

#[test]
fn infinity_comes_back() {
    assert_eq!(field(f64::INFINITY), "<field>inf</field>");
    assert_eq!(read(XML, "<a>-INF</a>"), Ok(f32::NEG_INFINITY));
}

#[test]
fn a_boolean_is_a_digit_or_a_word_in_any_case() {
    let xml = "<a><b>True</b><b>FALSE</b><b>1</b><b>0</b></a>";
    assert_eq!(read(XML, xml), Ok(vec![true, false, true, false]));
    let detail = refusal::<Holder<bool>>(XML, "<a><field>yes</field></a>");
    assert!(detail.ends_with("expected a boolean"), "{detail}");
}

#[test]
fn nan_and_digits_that_overflow_are_no_numbers() {
    for text in ["NaN", "-nan", "1e999", "abc"] {
        let detail = refusal::<Holder<f64>>(XML, format!("<a><field>{text}</field></a>"));
        assert!(detail.ends_with(&format!(
            "`field`: invalid type: string \"{text}\", expected f64"
        )));
        refusal::<BTreeMap<String, f32>>(XML, format!("<a b='{text}'/>"));
    }
    refusal::<Vec<f32>>(XML, "<a><b>1e39</b></a>");
}

#[test]
fn attributes_text_and_content_follow_their_renames() {
    #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
    struct Drawing {
        #[serde(rename = "@id")]
        id: Option<u8>,
        title: Title,
        #[serde(rename = "$value")]
        shapes: Vec<Shape>,
    }
    #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
    struct Title {
        #[serde(rename = "@xml:lang")]
        language: String,
        #[serde(rename = "$text")]
        text: String,
    }
    let drawing = |id, text: &str, shapes| {
        let (language, text) = ("en".into(), text.into());
        round_trip(Drawing {
            id,
            title: Title { language, text },
            shapes,
        })
    };
    assert_eq!(
        drawing(Some(1), "A & B", vec![Shape::Dot, Shape::Circle(2)]),
        r#"<Drawing id="1"><title xml:lang="en">A &amp; B</title><Dot/><Circle>2</Circle></Drawing>"#
    );
    assert_eq!(
        drawing(None, "", vec![]),
        r#"<Drawing><title xml:lang="en"/></Drawing>"#
    );
}

#[test]
fn a_prefix_is_written_once_it_is_declared() {
    #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
    struct Book {
        #[serde(rename = "dc:title")]
        title: String,
        #[serde(rename = "@xmlns:dc")]
        namespace: String,
    }
    let (title, namespace) = ("T".into(), "urn:dc".into());
    let xml = round_trip(Book { title, namespace });
    assert_eq!(
        xml,
        r#"<Book xmlns:dc="urn:dc"><dc:title>T</dc:title></Book>"#
    );
    assert_eq!(
        read(XML, "<a xmlns:p='u'><p:field>1</p:field></a>"),
        Ok(Holder { field: 1 })
    );
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Flattened<T> {
    tags: Vec<u8>,
    #[serde(flatten)]
    inner: Holder<T>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(tag = "kind")]
enum Tagged<T> {
    One { field: T },
}

#[test]
fn text_comes_back_under_flatten_and_in_a_tagged_enum() {
    for field in [Some("x".to_owned()), None] {
        round_trip(Tagged::One {
            field: field.clone(),
        });
        round_trip(Flattened {
            tags: vec![],
            inner: Holder { field },
        });
    }
}

#[test]
fn a_number_under_flatten_or_in_a_tagged_enum_is_explained() {
    let xml = "<a><kind>One</kind><field>5</field></a>";
    for detail in [
        refusal::<Flattened<u8>>(XML, xml),
        refusal::<Tagged<u8>>(XML, xml),
    ] {
        assert!(
            detail.contains("string \"5\", expected u8; under `flatten`"),
            "{detail}"
        );
    }
    let detail = refusal::<Flattened<String>>(XML, "<a><field>5</field><tags>x</tags></a>");
    assert!(detail.ends_with("expected u8"), "{detail}");
}

#[test]
fn a_flawed_document_is_refused_wherever_the_flaw_is() {
    for (xml, cause) in [
        ("<a><b>&nbsp;</b></a>", "`&nbsp;` is not defined"),
        ("<a><b c='1' c='2'/></a>", "duplicated"),
        ("<a/><a/>", "more than one root"),
        ("<a/>x", "outside the root"),
        ("<a><b></a>", "expected `</b>`"),
    ] {
        let detail = refusal::<Holder<Option<u8>>>(XML, xml);
        assert!(detail.contains(cause), "{detail}");
    }
}
