#![expect(unused_variables, reason = "only the signatures matter")]

use jaxrs::multipart::{FilePart, FormData, TempFile};
use jaxrs::prelude::*;
use jaxrs::provider::Xml;
use jaxrs::sse::EventStream;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{component, document, document_of, keys};

#[derive(Serialize, Deserialize, JsonSchema)]
struct Book {
    title: String,
}

#[derive(Serialize, Deserialize)]
struct NoSchema;

#[provider]
#[produces("text/csv")]
struct BooksCsv;

impl MessageBodyWriter for BooksCsv {
    type Entity = Vec<Book>;

    async fn write_to(&self, books: Vec<Book>, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(books.len().to_string()).await?)
    }
}

#[jaxrs::path("/")]
struct Library;

#[resource]
impl Library {
    #[post("books")]
    fn add(&self, book: Book) -> Vec<Book> {
        vec![book]
    }

    #[put("books")]
    #[consumes("application/vnd.book+json")]
    fn maybe(&self, book: Option<Book>) {}

    #[post("plain")]
    fn plain(&self, value: NoSchema) -> NoSchema {
        value
    }

    #[post("text")]
    fn text(&self, text: String) -> Vec<u8> {
        text.into()
    }

    #[get("raw")]
    #[produces("application/json")]
    fn raw(&self) -> &'static str {
        "[]"
    }

    #[post("form")]
    fn form(&self, #[form_param] title: String, #[form_param(default = false)] signed: bool) {}

    #[post("upload")]
    fn upload(&self, #[form_param] pages: Vec<FilePart>) {}

    #[get("events")]
    fn events(&self) -> EventStream {
        EventStream::channel(1).1
    }
}

fn request(document: &Value, path: &str) -> Value {
    document["paths"][path]["post"]["requestBody"].clone()
}

fn reply(document: &Value, verb: &str, path: &str) -> Value {
    document["paths"][path][verb]["responses"]["200"]["content"].clone()
}

#[test]
fn media_types_are_those_of_the_registered_readers_and_writers() {
    let plain = document_of::<Library>();
    assert_eq!(
        request(&plain, "/books"),
        json!({ "required": true, "content": { "application/json": { "schema": component("Book") } } })
    );
    assert_eq!(keys(&reply(&plain, "post", "/books")), ["application/json"]);

    let rich = document(
        Application::builder()
            .resource::<Library>()
            .provider::<Xml>()
            .provider::<BooksCsv>(),
    );
    assert_eq!(
        keys(&request(&rich, "/books")["content"]),
        ["application/json", "application/xml", "text/xml"]
    );
    let books = reply(&rich, "post", "/books");
    assert_eq!(
        keys(&books),
        [
            "application/json",
            "application/xml",
            "text/csv",
            "text/xml"
        ]
    );
    assert_eq!(
        books["application/json"]["schema"],
        json!({ "type": "array", "items": component("Book") })
    );
    assert_eq!(
        books["application/xml"]["schema"]["xml"],
        json!({ "name": "items", "wrapped": true })
    );
    assert_eq!(
        books["application/xml"]["schema"]["items"]["xml"]["name"],
        "item"
    );
    assert_eq!(books["text/csv"]["schema"], json!({ "type": "string" }));
}

#[test]
fn an_optional_entity_is_not_required() {
    assert_eq!(
        document_of::<Library>()["paths"]["/books"]["put"]["requestBody"],
        json!({ "content": { "application/vnd.book+json": { "schema": component("Book") } } })
    );
}

#[test]
fn a_type_without_a_schema_and_raw_json_may_be_anything() {
    let (document, anything) = (document_of::<Library>(), json!({ "application/json": {} }));
    assert_eq!(request(&document, "/plain")["content"], anything);
    assert_eq!(reply(&document, "post", "/plain"), anything);
    assert_eq!(reply(&document, "get", "/raw"), anything);
}

#[test]
fn text_and_bytes_are_strings() {
    let (document, text) = (
        document_of::<Library>(),
        json!({ "schema": { "type": "string" } }),
    );
    assert_eq!(
        request(&document, "/text"),
        json!({ "content": { "*/*": text, "text/plain": text } })
    );
    assert_eq!(
        reply(&document, "post", "/text"),
        json!({ "application/octet-stream": { "schema": { "type": "string", "format": "binary" } } })
    );
}

#[test]
fn an_event_stream_has_the_schema_of_one_event() {
    let events = reply(&document_of::<Library>(), "get", "/events");
    assert_eq!(
        keys(&events["text/event-stream"]["schema"]["properties"]),
        ["data", "event", "id", "retry"]
    );
}

#[test]
fn form_parameters_are_the_body() {
    let document = document_of::<Library>();
    let form = json!({ "schema": {
        "type": "object",
        "required": ["title"],
        "properties": { "title": { "type": "string" }, "signed": { "type": "boolean", "default": false } },
    }});
    assert_eq!(
        request(&document, "/form"),
        json!({ "required": true, "content": { "application/x-www-form-urlencoded": form } })
    );
    let upload = &request(&document, "/upload")["content"];
    assert_eq!(keys(upload), ["multipart/form-data"]);
    assert_eq!(
        upload["multipart/form-data"]["schema"]["properties"]["pages"],
        json!({ "type": "array", "items": { "type": "string", "format": "binary" } })
    );
}

#[test]
fn a_part_has_its_schema_and_its_media_types() {
    #[jaxrs::path("/")]
    struct Scans;

    #[resource]
    impl Scans {
        #[post("form")]
        fn add(&self, #[form_param(entity)] book: Book, #[form_param] scan: TempFile) -> FormData {
            FormData::new()
        }

        #[post("whole")]
        fn whole(&self, scan: TempFile) {}
    }

    let document = document_of::<Scans>();
    let binary = json!({ "type": "string", "format": "binary" });
    assert_eq!(
        request(&document, "/form")["content"],
        json!({ "multipart/form-data": {
            "schema": {
                "type": "object",
                "required": ["book", "scan"],
                "properties": { "book": { "$ref": "#/components/schemas/Book" }, "scan": binary },
            },
            "encoding": { "book": { "contentType": "application/json" } },
        }})
    );
    let reply = &document["paths"]["/form"]["post"]["responses"]["200"];
    assert_eq!(keys(&reply["content"]), ["multipart/form-data"]);
    let whole = &request(&document, "/whole")["content"];
    assert_eq!(whole["application/octet-stream"]["schema"], binary);
}

#[test]
fn a_raw_body_is_described_only_where_nothing_is_parsed_from_it() {
    use jaxrs::context::RawBody;

    #[jaxrs::path("/")]
    struct Hooks;

    #[resource]
    impl Hooks {
        #[post("alone")]
        fn alone(&self, #[context] _body: RawBody) {}

        #[post("declared")]
        #[consumes("text/csv")]
        fn declared(&self, #[context] _body: RawBody) {}

        #[post("beside")]
        #[consumes("application/json")]
        fn beside(&self, #[context] _body: RawBody, _flags: Vec<bool>) {}
    }

    let paths = &document_of::<Hooks>()["paths"];
    for (path, media_type, schema) in [
        (
            "/alone",
            "application/octet-stream",
            json!({ "type": "string", "format": "binary" }),
        ),
        ("/declared", "text/csv", json!({ "type": "string" })),
        (
            "/beside",
            "application/json",
            json!({ "type": "array", "items": { "type": "boolean" } }),
        ),
    ] {
        let operation = &paths[path]["post"];
        assert_eq!(
            operation["requestBody"]["content"],
            json!({ media_type: { "schema": schema } })
        );
        assert!(operation["responses"]["413"].is_object());
    }
}

#[test]
fn a_field_of_a_merge_patch_is_optional_and_nullable_and_has_no_default() {
    use jaxrs::Patch;

    #[derive(
        Default, serde::Deserialize, serde::Serialize, schemars::JsonSchema, garde::Validate,
    )]
    #[serde(default)]
    struct Change {
        #[serde(skip_serializing_if = "Patch::is_absent")]
        #[garde(length(chars, max = 9))]
        name: Patch<String>,
    }

    #[derive(serde::Deserialize, schemars::JsonSchema)]
    struct ReadOnly {
        #[serde(default)]
        _flag: Patch<bool>,
    }

    #[jaxrs::path("/")]
    struct Users;

    #[resource]
    impl Users {
        #[patch]
        #[consumes("application/merge-patch+json")]
        fn change(&self, change: Change) -> Change {
            change
        }

        #[put]
        fn flag(&self, _change: ReadOnly) {}
    }

    let document = document_of::<Users>();
    assert_eq!(
        document["paths"]["/"]["patch"]["requestBody"]["content"],
        json!({ "application/merge-patch+json": { "schema": crate::component("Change") } })
    );
    let object = |properties| json!({ "type": "object", "properties": properties });
    let schemas = &document["components"]["schemas"];
    assert_eq!(
        schemas["Change"],
        object(json!({ "name": { "type": ["string", "null"], "maxLength": 9 } }))
    );
    assert_eq!(
        schemas["ReadOnly"],
        object(json!({ "_flag": { "type": ["boolean", "null"] } }))
    );
}
