//! `DocumentCheck`.

use jaxrs::ApplicationBuilder;
use jaxrs::openapi::{DocumentCheck, OpenApi};
use jaxrs::prelude::*;
use serde_json::json;

use crate::send;

#[jaxrs::path("/")]
struct Notes;
struct Note;

#[resource]
impl Notes {
    #[get("chosen")]
    #[status(200)]
    #[produces("text/plain")]
    fn chosen(&self, #[query_param] reply: &str) -> Response<String> {
        match reply {
            "status" => Response::new(StatusCode::ACCEPTED).entity("text".to_owned()),
            "type" => Response::ok("text").content_type("text/html"),
            _ => Response::ok("text"),
        }
    }

    #[get("empty")]
    #[status(200)]
    #[produces("text/plain")]
    fn empty(&self) -> StatusCode {
        StatusCode::OK
    }

    #[get("panic")]
    fn panic(&self) {
        panic!("as the test asks")
    }

    #[path("notes/{id}")]
    fn note(&self, #[path_param] id: u8) -> Option<Note> {
        (id == 1).then_some(Note)
    }
}

#[resource]
impl Note {
    #[get]
    fn show(&self) -> Vec<u32> {
        vec![1]
    }
}

fn checked(check: &DocumentCheck) -> ApplicationBuilder {
    let builder = Application::builder().resource::<Notes>();
    builder.provider_instance(check.clone())
}

#[tokio::test]
async fn it_passes_what_the_document_allows() {
    let check = DocumentCheck::new();
    let app = checked(&check).build().unwrap();
    for (verb, uri, status) in [
        ("GET", "/chosen?reply=fine", 200),
        ("HEAD", "/chosen?reply=fine", 200),
        ("GET", "/chosen", 400),
        ("GET", "/panic", 500),
        ("GET", "/notes/1", 200),
        ("GET", "/notes/2", 404),
        // The document has no operation for these.
        ("PUT", "/chosen", 405),
        ("GET", "/nowhere", 404),
    ] {
        assert_eq!(send(&app, verb, uri).await.0, status, "{verb} {uri}");
    }
    assert_eq!(check.failures(), [""; 0]);
}

#[tokio::test]
async fn it_fails_a_status_or_a_type_that_the_document_lacks() {
    let check = DocumentCheck::new();
    let app = checked(&check).build().unwrap();
    let cases = [
        (
            "/chosen?reply=status",
            "GET /chosen answered 202 where the document lists 200, 400, 406, 500",
        ),
        (
            "/chosen?reply=type",
            "GET /chosen answered 200 with text/html, where the document lists text/plain",
        ),
        (
            "/empty",
            "GET /empty answered 200 with no body, where the document lists text/plain",
        ),
    ];
    for (uri, failure) in cases {
        assert_eq!(send(&app, "GET", uri).await, (599, failure.to_owned()));
    }
    assert_eq!(check.failures(), cases.map(|(_, failure)| failure));
}

#[provider]
struct Closed;

impl PreMatchingFilter for Closed {
    async fn filter(&self, _: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        Err(HttpError::from(StatusCode::TOO_MANY_REQUESTS).into())
    }
}

#[tokio::test]
async fn a_request_that_is_stopped_early_is_held_to_the_operation_that_it_was_meant_for() {
    let builder = checked(&DocumentCheck::new()).provider::<Closed>();
    let (status, failure) = send(&builder.build().unwrap(), "GET", "/notes/1").await;
    assert_eq!(status, 599);
    assert!(
        failure.starts_with("GET /notes/{id} answered 429"),
        "{failure}"
    );
}

#[tokio::test]
async fn it_reads_the_patches_of_the_served_document() {
    let accepted = json!({ "202": { "description": "Later.", "content": { "text/*": {} } } });
    let patch = json!({ "paths": { "/chosen": { "get": { "responses": accepted } } } });
    let api = OpenApi::new("Notes", "1").patch(patch);
    let app = checked(&DocumentCheck::new()).resource_instance(api);
    let reply = send(&app.build().unwrap(), "GET", "/chosen?reply=status").await;
    assert_eq!(reply.0, 202);
}
