//! Streams of serde values.

use futures_util::{Stream, stream};
use jaxrs::body::JsonStream;
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{component, document_of, json_body, media_types};

#[derive(Serialize, Deserialize, JsonSchema)]
struct Row {
    n: u8,
}

#[derive(Serialize)]
struct Undescribed;

#[jaxrs::path("/")]
struct Rows;

#[resource]
impl Rows {
    #[get("plain")]
    fn plain(&self) -> impl Stream<Item = Row> + use<> {
        stream::empty()
    }

    #[get("fallible")]
    fn fallible(&self) -> Option<impl Stream<Item = std::io::Result<Row>> + use<>> {
        Some(stream::empty())
    }

    #[get("undescribed")]
    fn undescribed(&self) -> impl Stream<Item = Undescribed> + use<> {
        stream::empty()
    }

    #[post("echo")]
    fn echo(&self, rows: JsonStream<Row>) -> JsonStream<Row> {
        rows
    }
}

#[test]
fn a_stream_is_an_array_of_its_values_or_one_on_each_line() {
    let paths = &document_of::<Rows>()["paths"];
    let array = json!({ "schema": { "type": "array", "items": component("Row") } });
    let line = json!({ "schema": component("Row") });
    let echo = &paths["/echo"]["post"];
    for operation in [&paths["/plain"]["get"], &paths["/fallible"]["get"], echo] {
        assert_eq!(
            operation["responses"]["200"]["content"],
            json!({ "application/json": array, "application/x-ndjson": line })
        );
    }
    let content = json!({ "application/json": array, "application/jsonl": line, "application/x-ndjson": line });
    assert_eq!(
        echo["requestBody"],
        json!({ "required": true, "content": content })
    );
}

#[test]
fn values_without_a_schema_still_make_an_array() {
    let operation = &document_of::<Rows>()["paths"]["/undescribed"]["get"];
    assert_eq!(json_body(operation, "200"), &json!({ "type": "array" }));
    assert_eq!(
        media_types(operation, "200"),
        ["application/json", "application/x-ndjson"]
    );
}
