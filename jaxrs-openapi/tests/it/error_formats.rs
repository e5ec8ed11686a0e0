use axum::extract::Query;
use jaxrs::ApplicationBuilder;
use jaxrs::prelude::*;
use jaxrs::provider::{ErrorFormat, Xml};
use serde_json::Value;

use crate::{component, document, json_body, keys, media_types};

#[derive(serde::Serialize, schemars::JsonSchema)]
struct Fault {
    code: u16,
}

struct Old;

#[provider]
#[name_binding(Old)]
#[produces("application/json", "application/xml")]
struct Legacy;

impl ErrorFormat for Legacy {
    type Body = Fault;

    fn body(&self, problem: &Problem, _: &RequestContext) -> Fault {
        let code = problem.status().as_u16();
        Fault { code }
    }

    fn status(&self, status: StatusCode) -> StatusCode {
        match status {
            StatusCode::BAD_REQUEST => StatusCode::UNPROCESSABLE_ENTITY,
            other => other,
        }
    }
}

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("it is full")]
#[status(409)]
struct Full;

#[jaxrs::path("/")]
struct Versions;
struct Shelf;

#[resource]
impl Versions {
    #[path("v1")]
    #[name_binding(Old)]
    fn old(&self) -> Shelf {
        Shelf
    }

    #[path("v2")]
    fn current(&self) -> Shelf {
        Shelf
    }
}

#[resource]
impl Shelf {
    #[post]
    fn add(&self) -> Result<(), Full> {
        Err(Full)
    }

    #[post("extracted")]
    fn extracted(&self, #[context] _query: Query<Vec<(String, u8)>>) {}

    #[post("foreign")]
    fn foreign(&self) -> Result<(), (StatusCode, String)> {
        Ok(())
    }
}

fn versions() -> ApplicationBuilder {
    let builder = Application::builder().resource::<Versions>();
    builder.provider::<Legacy>().provider::<Xml>()
}

fn post(path: &str) -> Value {
    document(versions())["paths"][path]["post"].take()
}

#[test]
fn every_error_has_the_status_body_and_types_of_the_format() {
    let add = post("/v1");
    assert_eq!(keys(&add["responses"]), ["204", "409", "422", "500"]);
    for status in ["409", "422", "500"] {
        assert_eq!(
            media_types(&add, status),
            ["application/json", "application/xml"]
        );
        assert_eq!(*json_body(&add, status), component("Fault"));
    }
}

#[test]
fn a_route_outside_its_binding_keeps_problems() {
    let add = post("/v2");
    assert_eq!(keys(&add["responses"]), ["204", "400", "409", "500"]);
    assert_eq!(media_types(&add, "409"), ["application/problem+json"]);
}

#[test]
fn an_extractor_rejects_in_text_unless_a_format_shapes_it() {
    for status in ["400", "default"] {
        assert_eq!(
            media_types(&post("/v2/extracted"), status),
            ["application/problem+json", "text/plain"]
        );
    }
    assert_eq!(
        media_types(&post("/v1/extracted"), "default"),
        ["application/json", "application/xml"]
    );
}

#[test]
fn an_error_that_answers_for_itself_may_have_any_body() {
    assert_eq!(
        media_types(&post("/v2/foreign"), "default"),
        ["*/*", "application/problem+json"]
    );
}
