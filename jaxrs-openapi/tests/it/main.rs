//! Each test builds a small application, and reads its document or asks for its page.

mod annotations;
mod bodies;
mod parameters;
mod paths;
mod responses;
mod rules;
mod schemas;
mod security;
mod serving;

use jaxrs::openapi::OpenApi;
use jaxrs::{Application, ApplicationBuilder, RootResource};
use serde_json::{Value, json};

fn document(builder: ApplicationBuilder) -> Value {
    let document = OpenApi::new("Test", "1").document(&builder.build().unwrap());
    assert_references_resolve(&document, &document);
    document
}

fn document_of<R: RootResource>() -> Value {
    document(Application::builder().resource::<R>())
}

fn assert_references_resolve(value: &Value, document: &Value) {
    if let Some(reference) = value["$ref"].as_str() {
        assert!(
            document.pointer(&reference[1..]).is_some(),
            "{reference} leads nowhere"
        );
    }
    let members = value
        .as_object()
        .into_iter()
        .flat_map(|members| members.values());
    for inner in members.chain(value.as_array().into_iter().flatten()) {
        assert_references_resolve(inner, document);
    }
}

#[track_caller]
fn keys(object: &Value) -> Vec<&str> {
    let mut keys: Vec<&str> = object
        .as_object()
        .unwrap()
        .keys()
        .map(String::as_str)
        .collect();
    keys.sort_unstable();
    keys
}

#[track_caller]
fn parameter<'a>(operation: &'a Value, name: &str) -> &'a Value {
    let mut parameters = operation["parameters"].as_array().unwrap().iter();
    parameters
        .find(|parameter| parameter["name"] == name)
        .unwrap()
}

fn component(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}
