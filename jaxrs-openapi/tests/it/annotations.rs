use jaxrs::openapi::{OpenApi, Operation};
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde_json::{Value, json};

use crate::{component, document_of, keys, parameter};

#[derive(JsonSchema)]
struct Receipt;

#[jaxrs::path("/notes")]
struct Notes;
struct Note;

#[resource]
#[annotate(Operation::new().tag("Writing").status(StatusCode::TOO_MANY_REQUESTS, "Slow down."))]
impl Notes {
    #[post]
    #[annotate(Operation::new().id("addNote").tag("New").status(StatusCode::CREATED, "Stored."))]
    fn add(&self) -> Response<String> {
        Response::created("notes/one").entity("text")
    }

    #[put]
    #[annotate(Operation::new().status_with::<Receipt>(StatusCode::ACCEPTED, "Queued."))]
    fn queue(&self) -> Response {
        Response::new(StatusCode::ACCEPTED)
    }

    #[get]
    #[annotate(Operation::new().patch(json!({
        "x-cost": 3,
        "responses": { "406": null },
        "parameters": [
            { "name": "q", "in": "query", "example": "milk" },
            { "name": "X-Tenant", "in": "header", "schema": { "type": "string" } },
        ],
    })))]
    fn find(&self, #[query_param] q: String) -> String {
        q
    }

    #[path("one")]
    fn note(&self) -> Note {
        Note
    }

    #[path("secret")]
    #[annotate(Operation::new().hidden())]
    fn secret(&self) -> Note {
        Note
    }
}

#[resource]
#[annotate(Operation::new().conditional())]
impl Note {
    #[get]
    fn show(&self) -> &'static str {
        "text"
    }

    #[delete]
    fn delete(&self) {}
}

fn operation(verb: &str, path: &str) -> Value {
    document_of::<Notes>()["paths"][path][verb].take()
}

#[test]
fn a_declared_status_replaces_the_guess() {
    let add = operation("post", "/notes");
    assert_eq!(add["operationId"], "addNote");
    assert_eq!(keys(&add["responses"]), ["201", "400", "406", "429", "500"]);
    let created = &add["responses"]["201"];
    assert_eq!(created["description"], "Stored.");
    assert_eq!(keys(&created["headers"]), ["Location"]);
    assert_eq!(keys(&created["content"]), ["text/plain"]);
}

#[test]
fn an_untyped_response_can_be_given_a_schema() {
    assert_eq!(
        operation("put", "/notes")["responses"]["202"]["content"],
        json!({ "application/json": { "schema": component("Receipt") } })
    );
}

#[test]
fn an_impl_or_locator_covers_what_lies_below_and_the_inner_wins() {
    let show = operation("get", "/notes/one");
    assert_eq!(show["tags"], json!(["Writing"]));
    assert_eq!(show["responses"]["429"]["description"], "Slow down.");
    assert_eq!(operation("post", "/notes")["tags"], json!(["New"]));
    assert_eq!(
        keys(&document_of::<Notes>()["paths"]),
        ["/notes", "/notes/one"]
    );
}

#[test]
fn preconditions_differ_for_reads_and_writes() {
    let (show, delete) = (
        operation("get", "/notes/one"),
        operation("delete", "/notes/one"),
    );
    assert_eq!(parameter(&show, "If-None-Match")["in"], "header");
    assert_eq!(
        keys(&show["responses"]),
        ["200", "304", "400", "406", "412", "429", "500"]
    );
    assert_eq!(keys(&show["responses"]["200"]["headers"]), ["ETag"]);
    assert_eq!(delete["parameters"].as_array().unwrap().len(), 1);
    assert_eq!(parameter(&delete, "If-Match")["in"], "header");
    assert_eq!(
        keys(&delete["responses"]),
        ["204", "400", "412", "429", "500"]
    );
}

#[test]
fn a_patch_adds_removes_and_keeps_the_inferred_parameters() {
    let find = operation("get", "/notes");
    assert_eq!(find["x-cost"], 3);
    assert_eq!(keys(&find["responses"]), ["200", "400", "429", "500"]);
    assert_eq!(parameter(&find, "q")["example"], "milk");
    assert_eq!(parameter(&find, "q")["required"], true);
    assert_eq!(parameter(&find, "X-Tenant")["in"], "header");
}

#[test]
fn the_document_can_be_patched() {
    let api = OpenApi::new("Notes", "2")
        .description("Texts.")
        .patch(json!({ "info": { "license": { "name": "MIT" } } }));
    assert_eq!(
        api.document(&Application::builder().build().unwrap())["info"],
        json!({ "title": "Notes", "version": "2", "description": "Texts.", "license": { "name": "MIT" } })
    );
}

#[expect(deprecated)]
mod deprecation {
    use jaxrs::prelude::*;

    #[deprecated]
    #[jaxrs::path("/struct")]
    struct OldRoot;

    #[resource]
    impl OldRoot {
        #[get]
        fn show(&self) {}
    }

    #[jaxrs::path("/current")]
    struct Current;
    struct OldPart;

    #[resource]
    impl Current {
        #[get]
        fn show(&self) {}

        #[path("impl")]
        fn part(&self) -> OldPart {
            OldPart
        }
    }

    #[resource]
    #[deprecated]
    impl OldPart {
        #[get]
        fn show(&self) {}
    }

    #[test]
    fn that_of_a_resource_covers_its_methods() {
        let builder = Application::builder().resource::<OldRoot>();
        let paths = &crate::document(builder.resource::<Current>())["paths"];
        assert_eq!(paths["/struct"]["get"]["deprecated"], true);
        assert_eq!(paths["/current/impl"]["get"]["deprecated"], true);
        assert_eq!(paths["/current"]["get"].get("deprecated"), None);
    }
}
