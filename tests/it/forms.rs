//! Forms as browsers send them: one set of rules, however a method takes the fields.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use jaxrs::prelude::*;
use proptest::prelude::*;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};

use crate::support::{Reply, get, post};

const FORM: &str = "application/x-www-form-urlencoded";

#[derive(BeanParam, Deserialize, Serialize)]
struct Signup {
    #[form_param]
    name: String,
    #[form_param(default)]
    #[serde(default)]
    news: bool,
    #[form_param]
    age: Option<u32>,
    #[form_param(default = 7)]
    #[serde(default = "seven")]
    size: u8,
    #[form_param]
    ratio: Option<f32>,
    #[form_param]
    note: Option<String>,
    #[form_param]
    host: Option<Ipv4Addr>,
    #[form_param]
    ids: Vec<i128>,
    #[form_param]
    tags: Vec<String>,
    #[form_param]
    votes: Option<Vec<bool>>,
}

fn seven() -> u8 {
    7
}

#[jaxrs::path("/")]
struct Signups;

/// A method that takes each field of a `Signup` from `$source`.
macro_rules! signups {
    ($($(#[$route:meta])* $method:ident from $source:ident;)*) => {
        #[resource]
        #[consumes("application/x-www-form-urlencoded", "multipart/form-data")]
        impl Signups {
            $(
                $(#[$route])*
                fn $method(
                    &self,
                    #[$source] name: String,
                    #[$source(default)] news: bool,
                    #[$source] age: Option<u32>,
                    #[$source(default = 7)] size: u8,
                    #[$source] ratio: Option<f32>,
                    #[$source] note: Option<String>,
                    #[$source] host: Option<Ipv4Addr>,
                    #[$source] ids: Vec<i128>,
                    #[$source] tags: Vec<String>,
                    #[$source] votes: Option<Vec<bool>>,
                ) -> Signup {
                    Signup { name, news, age, size, ratio, note, host, ids, tags, votes }
                }
            )*

            #[post("bean")]
            fn bean(&self, #[bean_param] signup: Signup) -> Signup {
                signup
            }

            #[post("struct")]
            fn serde(&self, signup: Signup) -> Signup {
                signup
            }
        }
    };
}

signups! {
    #[get("query")] query from query_param;
    #[post("fields")] fields from form_param;
}

/// Sends `pairs` to each way of taking the fields, and returns the replies.
async fn answers(pairs: &[(&str, &str)]) -> Vec<(&'static str, Reply)> {
    let builder = Application::builder().resource::<Signups>();
    let app = builder.bad_query_is_bad_request(true).build().unwrap();
    let form = serde_html_form::to_string(pairs).unwrap();
    let mut calls = vec![("query", get(&format!("/query?{form}")))];
    calls.extend(["/fields", "/bean", "/struct"].map(|way| (way, post(way, FORM, &form))));
    if cfg!(feature = "multipart") {
        let part = |(name, text): &(_, _)| {
            format!("--b\r\nContent-Disposition: form-data; name={name}\r\n\r\n{text}\r\n")
        };
        let body = pairs.iter().map(part).collect::<String>() + "--b--\r\n";
        let media_type = "multipart/form-data; boundary=b";
        calls.push(("multipart", post("/fields", media_type, body)));
    }
    let mut replies = Vec::new();
    for (way, call) in calls {
        replies.push((way, call.on(&app).await));
    }
    replies
}

/// Sends `texts` as the values of `field`, in a form that has a name.
async fn assert_read_as(field: &str, texts: &[&str], expected: Value) {
    let pairs = texts.iter().map(|text| (field, *text));
    let pairs: Vec<_> = pairs.chain([("name", "ada")]).collect();
    for (way, reply) in answers(&pairs).await {
        assert_eq!(reply.status, 200, "{way}, {texts:?}: {reply:?}");
        assert_eq!(reply.json()[field], expected, "{way}, {texts:?}");
    }
}

async fn assert_refused(pairs: &[(&str, &str)], cause: &str) {
    for (_, reply) in answers(pairs).await {
        reply.assert_problem(400, cause);
    }
}

#[tokio::test]
async fn a_ticked_checkbox_is_true() {
    assert_read_as("news", &["on"], json!(true)).await;
    assert_read_as("news", &["off"], json!(false)).await;
    assert_read_as("news", &[], json!(false)).await;
}

#[tokio::test]
async fn a_boolean_is_read_in_any_case() {
    let texts = ["True", "FALSE", "On"];
    assert_read_as("news", &texts[..1], json!(true)).await;
    assert_read_as("votes", &texts, json!([true, false, true])).await;
    assert_refused(&[("name", "a"), ("news", "yes")], "`true` or `false`").await;
}

#[tokio::test]
async fn the_first_of_repeated_values_counts() {
    assert_read_as("news", &["true", "false"], json!(true)).await;
    assert_read_as("age", &["1", "old"], json!(1)).await;
    assert_read_as("age", &["", "2"], json!(null)).await;
    assert_read_as("note", &["a", "b"], json!("a")).await;
}

#[tokio::test]
async fn a_blank_input_that_does_not_parse_is_missing() {
    assert_read_as("age", &[""], json!(null)).await;
    assert_read_as("host", &[""], json!(null)).await;
    assert_read_as("size", &[""], json!(7)).await;
    assert_read_as("ids", &["", "1", "", "2"], json!([1, 2])).await;
    assert_read_as("votes", &[""], json!(null)).await;
}

#[tokio::test]
async fn a_blank_input_is_an_empty_string() {
    assert_read_as("note", &[""], json!("")).await;
    assert_read_as("tags", &["", "a"], json!(["", "a"])).await;
}

#[tokio::test]
async fn a_missing_collection_is_empty_and_a_missing_value_is_named() {
    assert_read_as("tags", &[], json!([])).await;
    assert_read_as("votes", &[], json!(null)).await;
    assert_refused(&[("age", "")], "`name`").await;
}

#[tokio::test]
async fn a_blank_input_hides_no_mistake_beside_it() {
    let pairs = [("name", "a"), ("age", ""), ("ids", ""), ("ids", "x")];
    assert_refused(&pairs, "`ids").await;
}

/// Mostly values that fit their field, so that most forms are accepted.
fn pair() -> impl Strategy<Value = (&'static str, String)> {
    let fitting = [
        ("name", r"\PC{0,4}"),
        ("news", "(?i-u:true|false|on|off)"),
        ("age", r"\+?[0-9]{1,10}"),
        ("size", "[0-9]{1,2}"),
        ("ratio", r"-?[0-9]\.[0-9]{0,3}(e[0-9]{1,2})?|NaN|inf"),
        ("note", "[ &=%+a-cé]{0,4}"),
        ("host", r"10\.0\.0\.[0-9]"),
        ("ids", "-?[0-9]{1,30}"),
        ("tags", "[a,b]{0,3}"),
        ("votes", "true|False|on"),
        ("unknown", "x"),
    ];
    prop::sample::select(fitting.to_vec()).prop_flat_map(|(name, fitting)| {
        let text = prop_oneof![12 => fitting, 4 => "", 1 => "[ 1x-]{1,2}"];
        (Just(name), text)
    })
}

proptest! {
    #[test]
    fn every_way_of_taking_a_form_gives_the_same_answer(
        pairs in prop::collection::vec(pair(), 1..10),
        is_named in prop::bool::weighted(0.9),
    ) {
        let pairs = pairs.iter().map(|(name, text)| (*name, text.as_str()));
        let pairs: Vec<_> = pairs.chain(is_named.then_some(("name", "ada"))).collect();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let replies = runtime.block_on(answers(&pairs));
        let (_, first) = &replies[0];
        prop_assert!(matches!(first.status, 200 | 400));
        for (way, reply) in &replies {
            prop_assert_eq!(reply.status, first.status, "{}: {:?}", way, reply);
            prop_assert!(reply.status != 200 || reply.body == first.body, "{way}: {reply:?}");
        }
    }
}

/// Posts `form` to a method that takes a `$type`, and answers with what `$show` makes of it.
macro_rules! read_as {
    ($type:ty, $form:expr) => {
        read_as!($type, $form, |value| json!(value))
    };
    ($type:ty, $form:expr, $show:expr) => {{
        #[jaxrs::path("/")]
        struct Reader;

        #[resource]
        impl Reader {
            #[post]
            #[consumes("application/x-www-form-urlencoded")]
            fn read(&self, value: $type) -> Value {
                let show: fn($type) -> Value = $show;
                show(value)
            }
        }

        let app = Application::builder().resource::<Reader>().build().unwrap();
        post("/", FORM, $form).on(&app).await
    }};
}

#[tokio::test]
async fn maps_and_lists_of_pairs_are_read() {
    let form = "2=b&1=&2=c";
    let map = read_as!(BTreeMap<u8, String>, form);
    assert_eq!(map.json(), json!({ "1": "", "2": "b" }));
    let lists = read_as!(BTreeMap<String, Vec<String>>, form);
    assert_eq!(lists.json(), json!({ "1": [""], "2": ["b", "c"] }));
    let pairs = read_as!(Vec<(u8, String)>, form);
    assert_eq!(pairs.json(), json!([[2, "b"], [1, ""], [2, "c"]]));
    let optional = read_as!(Vec<Option<(u8, String)>>, form);
    assert_eq!(optional.json(), pairs.json());
    let untyped = read_as!(Value, form);
    assert_eq!(untyped.json(), json!({ "1": "", "2": ["b", "c"] }));
}

#[tokio::test]
async fn serdes_attributes_apply() {
    #[derive(Deserialize, Serialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        #[serde(alias = "n")]
        count: u8,
        #[serde(default = "some_tags")]
        tags: Vec<String>,
    }

    fn some_tags() -> Vec<String> {
        vec!["new".into()]
    }

    let aliased = read_as!(Strict, "n=1");
    assert_eq!(aliased.json(), json!({ "count": 1, "tags": ["new"] }));
    read_as!(Strict, "n=1&other=").assert_problem(400, "unknown field `other`");
    let blank = read_as!(Strict, "count=");
    blank.assert_problem(400, "missing field `count`");
    assert_eq!(blank.json()["field"], "count");
}

#[tokio::test]
async fn a_number_under_flatten_or_a_tag_is_refused_as_a_limit_of_serde() {
    #[derive(Deserialize, Serialize)]
    struct Paging {
        page: u32,
    }

    #[derive(Deserialize, Serialize)]
    struct Search {
        #[serde(flatten)]
        paging: Paging,
    }

    #[derive(Deserialize, Serialize)]
    #[serde(tag = "kind")]
    enum Payment {
        Card { number: String },
        Cash { amount: u32 },
    }

    let limit = "serde reads a form's values only as strings";
    read_as!(Search, "page=1").assert_problem(400, limit);
    read_as!(Payment, "kind=Cash&amount=5").assert_problem(400, limit);
    let card = read_as!(Payment, "kind=Card&number=5");
    assert_eq!(card.json(), json!({ "kind": "Card", "number": "5" }));
    assert!(!read_as!(Payment, "kind=Gold").text().contains(limit));
}

#[tokio::test]
async fn a_type_that_contains_itself_is_refused() {
    #[derive(Deserialize, Serialize)]
    struct Tree(Vec<Tree>);

    #[derive(Deserialize, Serialize)]
    struct Chain(Option<Box<Chain>>);

    #[derive(Deserialize, Serialize)]
    struct Node {
        next: Option<Box<Node>>,
    }

    read_as!(BTreeMap<String, Tree>, "a=1").assert_problem(400, "contains itself");
    read_as!(BTreeMap<String, Chain>, "a=1").assert_problem(400, "contains itself");
    read_as!(Chain, "a=1").assert_problem(400, "contains itself");
    read_as!(Node, "next=1").assert_problem(400, "expected struct Node");
}

#[tokio::test]
async fn each_value_is_read_a_few_times_however_many_are_blank() {
    static READINGS: AtomicUsize = AtomicUsize::new(0);

    struct Counted;

    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            READINGS.fetch_add(1, Relaxed);
            u8::deserialize(input).map(|_| Self)
        }
    }

    let form: String = (0..500).map(|at| format!("a{at}=1&b{at}=&")).collect();
    let reply = read_as!(BTreeMap<String, Counted>, form, |map| map.len().into());
    assert_eq!(reply.ok(), "500");
    assert!(READINGS.load(Relaxed) <= 2 * 1000, "{READINGS:?}");
}
