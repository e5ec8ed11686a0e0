//! A serde value that is written as a form reads back equal, or is refused.

use std::collections::BTreeMap;
use std::fmt::Debug;

use jaxrs::prelude::*;
use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::{Reply, get, post};

const FORM: &str = "application/x-www-form-urlencoded";

trait Data: Clone + Debug + DeserializeOwned + PartialEq + Serialize + Send + Sync + 'static {}

impl<T: Clone + Debug + DeserializeOwned + PartialEq + Serialize + Send + Sync + 'static> Data
    for T
{
}

#[jaxrs::path("/")]
struct Holder<T> {
    #[inject]
    value: T,
}

#[resource]
impl<T: Data> Holder<T> {
    #[get]
    #[produces("application/x-www-form-urlencoded")]
    fn write(&self) -> T {
        self.value.clone()
    }

    #[post]
    #[consumes("application/x-www-form-urlencoded")]
    fn compare(&self, read: T) -> String {
        match read == self.value {
            true => "equal".into(),
            false => format!("{read:?}"),
        }
    }
}

/// Returns the reply of a method that returns `value`. If the reply is a form, checks that it reads
/// back equal.
fn written<T: Data>(value: T) -> Reply {
    let builder = Application::builder().bind(value.clone());
    let app = builder.resource::<Holder<T>>().build().unwrap();
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.enable_all().build().unwrap().block_on(async {
        let reply = get("/").on(&app).await;
        if reply.status != 200 {
            reply.assert_problem(406, "a form cannot hold");
            return reply;
        }
        let form = reply.text();
        assert_eq!(post("/", FORM, form).on(&app).await.ok(), "equal");
        // Another implementation writes the same bytes, and finds the same pairs in them.
        assert_eq!(form, serde_html_form::to_string(&value).unwrap());
        let pairs: Vec<(String, String)> = serde_html_form::from_str(form).unwrap();
        assert_eq!(form, serde_html_form::to_string(pairs).unwrap());
        reply
    })
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Marker;

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Meters(f32);

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
enum Choice {
    #[serde(rename = "a b&c")]
    Plain,
    Number(u8),
    Pair(u8, u8),
    Named {
        n: u8,
    },
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Field<T> {
    before: u8,
    field: T,
    after: Vec<bool>,
}

fn field<T>(field: T) -> Field<T> {
    Field {
        before: 1,
        field,
        after: vec![],
    }
}

fn text() -> impl Strategy<Value = String> {
    prop_oneof!["", "[ &=%+;a\u{FEFF}\r\n]{1,3}", any::<String>()]
}

fn double() -> impl Strategy<Value = f64> {
    prop::num::f64::ANY
}

fn choice() -> impl Strategy<Value = Choice> {
    use Choice::*;
    prop::sample::select(vec![Plain, Plain, Number(1), Pair(1, 2), Named { n: 1 }])
}

/// One test for each kind of value, which is tried alone, in options and lists, and in a struct.
macro_rules! properties {
    ($($name:ident: $values:expr,)*) => {
        proptest! {
            #![proptest_config(ProptestConfig::with_cases(48))]
            $(
                #[test]
                fn $name(
                    plain in $values,
                    optional in option::of(option::of($values)),
                    list in option::of(vec(option::weighted(0.9, $values), 0..3)),
                ) {
                    written(field(plain));
                    written(field(optional));
                    written(field(list));
                }
            )*
        }
    };
}

properties! {
    text_reads_back_equal_or_is_refused: text(),
    characters_read_back_equal_or_are_refused: any::<char>(),
    integers_read_back_equal_or_are_refused: any::<i128>(),
    doubles_read_back_equal_or_are_refused: double(),
    newtypes_read_back_equal_or_are_refused: prop::num::f32::ANY.prop_map(Meters),
    enums_read_back_equal_or_are_refused: choice(),
    lists_read_back_equal_or_are_refused: vec(text(), 0..3),
}

proptest! {
    #[test]
    fn maps_and_pairs_read_back_equal_or_are_refused(
        map in btree_map(text(), vec(text(), 1..3), 0..4),
        pairs in vec((text(), double()), 0..4),
    ) {
        written(map);
        written(pairs);
    }
}

#[test]
fn what_a_form_can_hold_is_written() {
    assert_eq!(
        written(field("é +".to_owned())).ok(),
        "before=1&field=%C3%A9+%2B"
    );
    assert_eq!(
        written(field(vec![1.0, 1e21])).ok(),
        "before=1&field=1.0&field=1e%2B21"
    );
    assert_eq!(written(field(None::<u8>)).ok(), "before=1");
    assert_eq!(written(field(Choice::Plain)).ok(), "before=1&field=a+b%26c");
    assert_eq!(written(field(Marker)).ok(), "before=1&field=Marker");
    assert_eq!(written([('a', 1), ('a', 2)]).ok(), "a=1&a=2");
    assert_eq!(written(Marker).ok(), "");
}

#[test]
fn what_a_form_cannot_hold_is_named() {
    for (reply, cause) in [
        (written(field(f64::NAN)), "`field` is NaN"),
        (written(field(field(1))), "`field` is a struct or a map"),
        (written(field((1, 2))), "`field` is a tuple"),
        (
            written(field(vec![vec![1]])),
            "an element of `field` is a list",
        ),
        (written(field(vec![None, Some(1)])), "of `field` is `None`"),
        (
            written(field(Some(Vec::<u8>::new()))),
            "`Some` of no values",
        ),
        (written(field(Choice::Number(1))), "an enum with data"),
        (
            written(BTreeMap::from([(String::new(), 1)])),
            "a name is empty",
        ),
        (written(vec![1_i32]), "not a pair"),
        (written(Choice::Plain), "not a struct"),
    ] {
        reply.assert_problem(406, cause);
    }
}
