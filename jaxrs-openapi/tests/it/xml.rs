use jaxrs::prelude::*;
use jaxrs::provider::Xml;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{document, keys};

#[derive(Serialize, JsonSchema)]
struct Book {
    #[serde(rename = "@id")]
    id: String,
    title: String,
}

#[derive(Serialize, JsonSchema)]
struct Shared {
    #[serde(rename = "@id")]
    id: String,
}

#[derive(Serialize, JsonSchema)]
struct Linked {
    #[serde(rename = "@id")]
    id: String,
}

#[jaxrs::path("/")]
struct Library;

#[resource]
impl Library {
    #[get("xml")]
    #[produces("application/xml")]
    fn xml(&self) -> Vec<Book> {
        Vec::new()
    }

    #[get("both")]
    #[produces("application/xml", "application/json")]
    fn both(&self) -> Option<Shared> {
        None
    }

    #[get("json")]
    #[produces("application/json")]
    fn json(&self) -> Option<Linked> {
        None
    }
}

fn schema(name: &str) -> Value {
    let builder = Application::builder().resource::<Library>();
    document(builder.provider::<Xml>())["components"]["schemas"][name].take()
}

fn attribute() -> Value {
    json!({ "type": "string", "xml": { "name": "id", "attribute": true } })
}

#[test]
fn an_attribute_is_marked_as_one() {
    let book = schema("Book");
    assert_eq!(keys(&book["properties"]), ["id", "title"]);
    assert_eq!(book["properties"]["id"], attribute());
    assert_eq!(book["required"], json!(["id", "title"]));
}

#[test]
fn json_keeps_the_name_that_it_sends() {
    assert_eq!(
        schema("Shared")["properties"],
        json!({ "@id": attribute() })
    );
    assert_eq!(
        schema("Linked")["properties"],
        json!({ "@id": { "type": "string" } })
    );
}
