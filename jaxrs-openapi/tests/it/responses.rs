use jaxrs::prelude::*;
use serde_json::{Value, json};

use crate::{component, document, document_of, keys, parameter};

#[derive(Debug, thiserror::Error, ErrorResponse)]
enum ShelfError {
    #[error("it is locked")]
    #[status(423)]
    Locked,
}

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("it is full")]
#[status(409)]
struct Full;

#[jaxrs::path("/")]
struct Store;
struct Shelf;

#[resource]
impl Store {
    #[post("nothing")]
    fn nothing(&self) {}

    #[get("optional")]
    fn optional(&self) -> Option<String> {
        None
    }

    #[head("optional")]
    fn peek(&self) -> String {
        String::new()
    }

    #[get("query")]
    fn query(&self, #[query_param] limit: u8) -> u8 {
        limit
    }

    #[post("opaque")]
    fn opaque(&self) -> jaxrs::Result<()> {
        Ok(())
    }

    #[get("chosen")]
    fn chosen(&self) -> Response<String> {
        Response::ok("text")
    }

    #[get("file")]
    fn file(&self) -> std::io::Result<std::fs::File> {
        std::fs::File::open("Cargo.toml")
    }

    #[path("shelf")]
    fn shelf(&self) -> Result<Shelf, ShelfError> {
        Err(ShelfError::Locked)
    }
}

#[resource]
impl Shelf {
    #[post]
    fn add(&self, _item: String) -> Result<(), Full> {
        Err(Full)
    }
}

fn responses(verb: &str, path: &str) -> Value {
    document_of::<Store>()["paths"][path][verb]["responses"].take()
}

#[test]
fn the_return_type_gives_the_statuses() {
    assert_eq!(keys(&responses("post", "/nothing")), ["204", "400", "500"]);
    assert_eq!(responses("post", "/nothing")["204"].get("content"), None);
    assert_eq!(
        keys(&responses("get", "/optional")),
        ["200", "400", "404", "406", "500"]
    );
}

#[test]
fn derived_errors_of_the_method_and_its_locators_are_problems() {
    let add = responses("post", "/shelf");
    assert_eq!(
        keys(&add),
        ["204", "400", "408", "409", "413", "415", "423", "500"]
    );
    assert_eq!(
        add["423"],
        json!({ "description": "Locked", "content": { "application/problem+json": {
            "schema": component("Problem"),
            "example": { "status": 423, "title": "Locked" },
        }}})
    );
}

#[test]
fn what_the_types_leave_open_is_left_open() {
    assert_eq!(
        keys(&responses("post", "/opaque")),
        ["204", "400", "500", "default"]
    );
    let chosen = responses("get", "/chosen");
    assert_eq!(keys(&chosen), ["2XX", "400", "406", "500", "default"]);
    assert_eq!(keys(&chosen["2XX"]["content"]), ["text/plain"]);
    assert_eq!(
        keys(&chosen["default"]["content"]),
        ["application/problem+json", "text/plain"]
    );
}

#[test]
fn a_bad_query_is_a_404_unless_the_builder_says_otherwise() {
    assert!(responses("get", "/query").get("404").is_some());
    let strict = document(
        Application::builder()
            .resource::<Store>()
            .bad_query_is_bad_request(true),
    );
    assert_eq!(
        keys(&strict["paths"]["/query"]["get"]["responses"]),
        ["200", "400", "406", "500"]
    );
}

#[test]
fn head_has_no_content() {
    assert_eq!(
        responses("head", "/optional")["200"],
        json!({ "description": "Success." })
    );
}

#[test]
fn a_file_has_ranges() {
    let file = &document_of::<Store>()["paths"]["/file"]["get"];
    assert_eq!(parameter(file, "Range")["in"], "header");
    assert_eq!(
        keys(&file["responses"]["206"]["headers"]),
        ["Content-Range"]
    );
    assert!(file["responses"].get("416").is_some());
}

#[test]
fn a_declared_body_stands_beside_the_problem_that_jaxrs_sends() {
    #[jaxrs::path("/")]
    struct Checked;

    #[resource]
    impl Checked {
        #[post]
        #[annotate(jaxrs::openapi::Operation::new()
            .status_with::<Vec<u16>>(StatusCode::BAD_REQUEST, "The numbers at fault."))]
        fn check(&self, _numbers: Vec<u16>) {}
    }

    let document = document_of::<Checked>();
    assert_eq!(
        keys(&document["paths"]["/"]["post"]["responses"]["400"]["content"]),
        ["application/json", "application/problem+json"]
    );
}
