#![expect(unused_variables, dead_code, reason = "only the signatures matter")]

use std::convert::Infallible;
use std::str::FromStr;

use garde::Validate;
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde_json::{Value, json};

use crate::{component, document_of, keys, parameter};

#[derive(JsonSchema)]
#[schemars(rename_all = "lowercase")]
enum Order {
    Up,
    Down,
}

#[derive(JsonSchema)]
struct Point {
    x: i32,
}

struct Opaque;

macro_rules! parse_as {
    ($($type:ty => $value:expr),*) => {$(
        impl FromStr for $type {
            type Err = Infallible;

            fn from_str(_: &str) -> Result<Self, Infallible> {
                Ok($value)
            }
        }
    )*};
}

parse_as!(Order => Order::Up, Point => Point { x: 0 }, Opaque => Opaque);

#[derive(BeanParam, JsonSchema, Validate)]
struct Paging {
    /// How many.
    #[query_param("page-size", default = 20)]
    #[garde(range(min = 1, max = 50))]
    size: u32,
    #[query_param]
    #[garde(length(max = 3), inner(length(chars, min = 2)))]
    words: Vec<String>,
    #[query_param]
    #[garde(length(chars, max = 8))]
    cursor: Option<String>,
}

#[jaxrs::path("/{tenant}")]
struct Search {
    /// Whose data.
    #[path_param]
    tenant: String,
    #[header_param("X-Trace")]
    trace: Option<u32>,
}

#[resource]
impl Search {
    #[get]
    fn find(
        &self,
        /// What to look for.
        #[query_param]
        q: String,
        #[query_param(default = "7")] code: String,
        #[query_param(default = true)] exact: bool,
        #[query_param(default = 1)] ids: Vec<i64>,
        #[cookie_param] session: Option<String>,
        #[valid]
        #[bean_param]
        paging: Paging,
    ) {
    }

    #[post]
    fn typed(
        &self,
        #[query_param(default = "up")] order: Order,
        #[query_param] near: Point,
        #[query_param] opaque: Opaque,
        #[header_param("x-trace")] trace: u32,
        #[header_param("Authorization")] credentials: Option<String>,
    ) {
    }

    #[get("cars")]
    fn cars(&self, #[matrix_param] color: Option<String>, #[matrix_param] doors: bool) {}
}

fn operation(verb: &str) -> Value {
    document_of::<Search>()["paths"]["/{tenant}"][verb].take()
}

#[test]
fn each_source_has_its_place_and_docs() {
    let find = operation("get");
    let text = json!({ "type": "string" });
    assert_eq!(
        *parameter(&find, "q"),
        json!({ "name": "q", "in": "query", "required": true, "description": "What to look for.", "schema": text })
    );
    assert_eq!(
        *parameter(&find, "session"),
        json!({ "name": "session", "in": "cookie", "schema": text })
    );
    assert_eq!(parameter(&find, "tenant")["description"], "Whose data.");
    assert_eq!(parameter(&find, "X-Trace")["in"], "header");
    assert_eq!(parameter(&find, "X-Trace")["schema"]["maximum"], u32::MAX);
}

#[test]
fn a_default_has_the_type_of_its_schema() {
    let find = operation("get");
    let default = |name| parameter(&find, name)["schema"]["default"].clone();
    assert_eq!(default("code"), "7");
    assert_eq!(default("exact"), true);
    assert_eq!(default("ids"), json!([1]));
    assert_eq!(
        parameter(&find, "ids")["schema"]["items"]["type"],
        "integer"
    );
    assert_eq!(parameter(&find, "code").get("required"), None);
}

#[test]
fn a_beans_validation_rules_reach_its_parameters() {
    let find = operation("get");
    assert_eq!(
        parameter(&find, "page-size")["schema"],
        json!({ "type": "integer", "format": "uint32", "minimum": 1, "maximum": 50, "default": 20 })
    );
    assert_eq!(
        parameter(&find, "words")["schema"],
        json!({ "type": "array", "maxItems": 3, "items": { "type": "string", "minLength": 2 } })
    );
    assert_eq!(
        parameter(&find, "cursor")["schema"],
        json!({ "type": "string", "maxLength": 8 })
    );
}

#[test]
fn a_structure_or_a_type_without_a_schema_is_text() {
    let typed = operation("post");
    assert_eq!(
        parameter(&typed, "order")["schema"]["$ref"],
        component("Order")["$ref"]
    );
    assert_eq!(parameter(&typed, "order")["schema"]["default"], "up");
    assert_eq!(
        parameter(&typed, "near")["schema"],
        json!({ "type": "string" })
    );
    assert_eq!(
        parameter(&typed, "opaque")["schema"],
        json!({ "type": "string" })
    );
    assert_eq!(
        keys(&document_of::<Search>()["components"]["schemas"]),
        ["Order", "Problem"]
    );
}

#[test]
fn a_header_is_listed_once_and_a_reserved_one_not_at_all() {
    let typed = operation("post");
    let parameters = typed["parameters"].as_array().unwrap().iter();
    let headers: Vec<&Value> = parameters.filter(|one| one["in"] == "header").collect();
    assert_eq!(headers.len(), 1);
    assert_eq!(headers[0]["required"], true);
}

#[test]
fn matrix_parameters_are_one_exploded_object() {
    let document = document_of::<Search>();
    let matrix = parameter(
        &document["paths"]["/{tenant}/cars{matrix}"]["get"],
        "matrix",
    );
    assert_eq!(
        (&matrix["style"], &matrix["explode"]),
        (&json!("matrix"), &json!(true))
    );
    assert_eq!(keys(&matrix["schema"]["properties"]), ["color", "doors"]);
    assert_eq!(matrix["schema"]["required"], json!(["doors"]));
}

/// Its schema says `Up` and `Down`.
#[derive(schemars::JsonSchema)]
enum Direction {
    Up,
    /// A doc comment makes it an alternative of its own.
    Down,
}

impl std::str::FromStr for Direction {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "up" | "Up" => Ok(Self::Up),
            "down" => Ok(Self::Down),
            _ => Err("it is no direction"),
        }
    }
}

#[jaxrs::path("/lift")]
struct Lift;

#[resource]
impl Lift {
    #[get]
    fn call(&self, #[query_param] direction: Direction) -> bool {
        matches!(direction, Direction::Up)
    }
}

#[test]
fn names_that_from_str_refuses_are_reported_and_not_listed() {
    // With only one subscriber alive, tracing lets a thread that has none disable an event for all.
    let _second = tracing::Dispatch::new(tracing::subscriber::NoSubscriber::new());
    let (mut log, writer) = std::io::pipe().unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(std::sync::Mutex::new(writer));
    tracing::subscriber::with_default(subscriber.finish(), || {
        Application::builder().resource::<Lift>().build().unwrap()
    });
    let logged = std::io::read_to_string(&mut log).unwrap();
    let warnings: Vec<_> = logged.lines().collect();
    let cause = "the schema of `Direction` lists `Down`, which its `FromStr` refuses";
    assert!(
        warnings.len() == 1 && warnings[0].contains(cause),
        "{warnings:?}"
    );

    let call = &document_of::<Lift>()["paths"]["/lift"]["get"];
    assert_eq!(
        parameter(call, "direction")["schema"],
        json!({ "type": "string" })
    );
}
