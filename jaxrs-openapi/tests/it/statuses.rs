//! `#[status]`.

use jaxrs::openapi::Operation;
use jaxrs::prelude::*;
use serde_json::{Value, json};

use crate::{document_of, keys, media_types};

#[jaxrs::path("/")]
struct Jobs;

#[resource]
impl Jobs {
    #[post("plain")]
    #[status(201)]
    fn plain(&self) -> String {
        String::new()
    }

    #[post("nothing")]
    #[status(ACCEPTED)]
    #[annotate(Operation::new().status(StatusCode::ACCEPTED, "It is queued."))]
    fn nothing(&self) {}

    #[put("chosen")]
    #[status(200, 201, 303)]
    fn chosen(&self) -> Response<String> {
        Response::ok("text")
    }

    #[get("untyped")]
    fn untyped(&self) -> Entity {
        Entity::serde(1)
    }
}

fn operation(verb: &str, path: &str) -> Value {
    document_of::<Jobs>()["paths"][path][verb].take()
}

#[test]
fn it_replaces_the_status_of_a_plain_return() {
    let plain = operation("post", "/plain");
    assert_eq!(keys(&plain["responses"]), ["201", "400", "406", "500"]);
    assert_eq!(media_types(&plain, "201"), ["text/plain"]);
    assert_eq!(plain["responses"]["201"].get("headers"), None);

    let nothing = &operation("post", "/nothing")["responses"];
    assert_eq!(keys(nothing), ["202", "400", "500"]);
    assert_eq!(nothing["202"], json!({ "description": "It is queued." }));
}

#[test]
fn it_lists_the_statuses_of_a_response() {
    let chosen = operation("put", "/chosen");
    let responses = &chosen["responses"];
    assert_eq!(keys(responses), ["200", "201", "303", "400", "406", "500"]);
    assert_eq!(media_types(&chosen, "201"), ["text/plain"]);
    assert_eq!(keys(&responses["201"]["headers"]), ["Location"]);
    assert_eq!(keys(&responses["303"]), ["description", "headers"]);
}

#[test]
fn an_untyped_entity_may_be_of_any_type() {
    assert_eq!(media_types(&operation("get", "/untyped"), "200"), ["*/*"]);
}
