//! Each test builds a small application, and reads its document or asks for its page.

mod annotations;
mod bodies;
mod check;
mod declarations;
mod error_formats;
mod json_streams;
mod mappers;
mod names;
mod parameters;
mod paths;
mod responses;
mod rules;
mod schemas;
mod scoped;
mod security;
mod serving;
mod statuses;
mod xml;

use http_body_util::BodyExt;
use jaxrs::http::Request;
use jaxrs::openapi::OpenApi;
use jaxrs::{Application, ApplicationBuilder, ApplicationExt, RootResource};
use serde_json::{Value, json};
use tower::ServiceExt;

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

/// The schema of an operation's JSON response.
fn json_body<'a>(operation: &'a Value, status: &str) -> &'a Value {
    &operation["responses"][status]["content"]["application/json"]["schema"]
}

#[track_caller]
fn media_types<'a>(operation: &'a Value, status: &str) -> Vec<&'a str> {
    keys(&operation["responses"][status]["content"])
}

/// The status and the body of the reply to a request that has no body.
async fn send(app: &Application, verb: &str, uri: &str) -> (u16, String) {
    let request = Request::builder().method(verb).uri(uri);
    let request = request.body(String::new()).unwrap();
    let response = app.clone().into_service().oneshot(request).await.unwrap();
    let (head, body) = response.into_parts();
    let body = body.collect().await.unwrap().to_bytes();
    (head.status.as_u16(), String::from_utf8_lossy(&body).into())
}
