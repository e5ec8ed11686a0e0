#![expect(unused_variables, reason = "only the signatures matter")]

use std::net::Ipv4Addr;

use jaxrs::prelude::*;
use serde_json::{Value, json};

use crate::{document_of, parameter};

#[derive(serde::Deserialize)]
#[serde(rename_all = "lowercase")]
enum Order {
    Up,
    Down,
}

#[jaxrs::path("/{ids}")]
struct Shop;

#[resource]
impl Shop {
    #[get]
    fn values(
        &self,
        #[query_param(default = 1, min = 1, max = 99)] count: u32,
        #[query_param(min_length = 2, max_length = 3, pattern = "[a-z]+")] name: String,
        #[query_param(min = "10.0.0.0")] host: Ipv4Addr,
        #[query_param] order: Order,
    ) {
    }

    #[post]
    fn lists(
        &self,
        #[path_param(separator = ',', max = 9)] ids: Vec<u8>,
        #[query_param(separator = ',', min_length = 1, pattern = "a+")] tag: Vec<String>,
        #[query_param(separator = '|', default = "1|2")] size: Vec<u8>,
        #[query_param(separator = ';')] odd: Vec<String>,
        #[header_param(separator = ';')] hint: Vec<u8>,
        #[form_param(max_length = 5)] note: String,
    ) {
    }
}

fn operation(verb: &str) -> Value {
    document_of::<Shop>()["paths"]["/{ids}"][verb].take()
}

#[test]
fn rules_are_in_the_schema() {
    let get = operation("get");
    let schema = |name| &parameter(&get, name)["schema"];
    assert_eq!(
        ["minimum", "maximum", "default"].map(|key| &schema("count")[key]),
        [1, 99, 1]
    );
    assert_eq!(
        *schema("name"),
        json!({ "type": "string", "minLength": 2, "maxLength": 3, "pattern": "^(?:[a-z]+)$" })
    );
    assert_eq!(schema("host")["description"], "At least `10.0.0.0`.");
    let body = &operation("post")["requestBody"]["content"]["application/x-www-form-urlencoded"];
    assert_eq!(body["schema"]["properties"]["note"]["maxLength"], 5);
}

#[test]
fn a_serde_enum_lists_its_names_without_a_schema_of_its_own() {
    assert_eq!(
        parameter(&operation("get"), "order")["schema"],
        json!({ "type": "string", "enum": ["up", "down"] })
    );
}

#[test]
fn a_separator_is_a_style_or_else_a_sentence() {
    let post = operation("post");
    assert_eq!(
        *parameter(&post, "tag"),
        json!({
            "name": "tag", "in": "query", "required": true, "style": "form", "explode": false,
            "schema": { "type": "array", "minItems": 1, "items": { "type": "string", "pattern": "^(?:a+)$" } },
        })
    );
    let size = parameter(&post, "size");
    assert_eq!(size["style"], "pipeDelimited");
    assert_eq!(size["schema"]["default"], json!([1, 2]));
    assert_eq!(parameter(&post, "ids")["schema"]["items"]["maximum"], 9);
    let odd = parameter(&post, "odd");
    assert_eq!(odd.get("explode"), None);
    assert_eq!(odd["schema"]["description"], "`;` separates values too.");
    assert_eq!(
        parameter(&post, "hint")["schema"],
        json!({ "type": "string", "description": "Values with `;` between them." })
    );
}
