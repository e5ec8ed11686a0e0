use jaxrs::prelude::*;
use serde_json::json;

use crate::{document, document_of, keys, parameter};

/// Files, in folders.
#[jaxrs::path("/drives")]
struct Drives;
struct Folder;

#[resource]
impl Drives {
    #[path(r"{id: \d+}")]
    fn drive(&self, #[path_param] id: u8) -> Option<Folder> {
        (id > 0).then_some(Folder)
    }

    #[path("plugins")]
    fn plugin(&self) -> SubResource {
        SubResource::new(Folder)
    }
}

/// A folder.
#[resource]
impl Folder {
    /// Lists what
    /// it holds.
    ///
    /// Folders come *first*.
    #[get]
    fn list(&self) {}

    #[deprecated]
    #[method("REPORT")]
    fn report(&self) {}

    #[path("{id}")]
    fn child(&self, #[path_param] id: bool) -> Option<Folder> {
        id.then_some(Folder)
    }
}

#[test]
fn typed_locators_are_followed_until_one_repeats() {
    let document = document_of::<Drives>();
    assert_eq!(
        keys(&document["paths"]),
        ["/drives/{id}", "/drives/{id}/{id_2}"]
    );
}

#[test]
fn a_repeated_variable_gets_its_own_name_type_and_pattern() {
    let document = document_of::<Drives>();
    let list = &document["paths"]["/drives/{id}/{id_2}"]["get"];
    assert_eq!(parameter(list, "id")["schema"]["type"], "integer");
    assert_eq!(parameter(list, "id")["schema"]["pattern"], r"^(?:\d+)$");
    assert_eq!(
        *parameter(list, "id_2"),
        json!({ "name": "id_2", "in": "path", "required": true, "schema": { "type": "boolean" } })
    );
}

#[test]
fn a_method_on_two_paths_has_two_ids() {
    let paths = &document_of::<Drives>()["paths"];
    assert_eq!(paths["/drives/{id}"]["get"]["operationId"], "Folder_list");
    assert_eq!(
        paths["/drives/{id}/{id_2}"]["get"]["operationId"],
        "Folder_list_2"
    );
}

#[test]
fn doc_comments_describe_operations_paths_and_tags() {
    let document = document_of::<Drives>();
    let item = &document["paths"]["/drives/{id}"];
    assert_eq!(item["description"], "A folder.");
    assert_eq!(item["get"]["summary"], "Lists what it holds.");
    assert_eq!(item["get"]["description"], "Folders come *first*.");
    assert_eq!(item["get"]["tags"], json!(["Drives"]));
    assert_eq!(
        document["tags"],
        json!([{ "name": "Drives", "description": "Files, in folders." }])
    );
}

#[test]
fn a_verb_that_openapi_lacks_goes_in_an_extension() {
    let document = document_of::<Drives>();
    let report = &document["paths"]["/drives/{id}"]["x-oai-additionalOperations"]["REPORT"];
    assert_eq!(report["operationId"], "Folder_report");
    assert_eq!(report["deprecated"], true);
}

#[jaxrs::path("/")]
struct Shop;

#[resource]
impl Shop {
    #[get]
    fn home(&self) {}

    /// By number.
    #[get(r"items/{number: \d+}")]
    fn by_number(&self, #[path_param] number: u8, #[query_param] size: u8) -> u8 {
        number.min(size)
    }

    /// By name.
    #[get("items/{name}")]
    #[produces("text/html")]
    fn by_name(&self, #[path_param] name: String) -> String {
        name
    }

    #[delete("items/{key}")]
    fn remove(&self) {}

    #[post("grün/v{major}.{minor}")]
    fn versioned(&self) {}

    #[put("stock")]
    fn restock(&self) {}

    #[path("stock")]
    fn stock(&self) -> Stock {
        Stock
    }
}

struct Stock;

#[resource]
impl Stock {
    #[get]
    fn unreachable(&self) {}

    #[get("count")]
    fn count(&self) {}
}

#[test]
fn paths_are_encoded_and_those_of_one_shape_are_one() {
    let document = document_of::<Shop>();
    assert_eq!(
        keys(&document["paths"]),
        [
            "/",
            "/gr%C3%BCn/v{major}.{minor}",
            "/items/{number}",
            "/stock",
            "/stock/count"
        ]
    );
    let remove = &document["paths"]["/items/{number}"]["delete"];
    assert_eq!(
        parameter(remove, "number")["schema"],
        json!({ "type": "string" })
    );
}

#[test]
fn methods_that_share_a_path_and_verb_make_one_operation() {
    let document = document_of::<Shop>();
    let get = &document["paths"]["/items/{number}"]["get"];
    assert_eq!(get["summary"], "By number. By name.");
    let number = parameter(get, "number");
    assert_eq!(number["required"], true);
    assert_eq!(number["schema"]["anyOf"][0]["type"], "integer");
    assert_eq!(number["schema"]["anyOf"][1], json!({ "type": "string" }));
    assert_eq!(parameter(get, "size")["required"], false);
    let content = &get["responses"]["200"]["content"];
    assert_eq!(
        keys(content),
        ["application/json", "text/html", "text/plain"]
    );
}

#[test]
fn a_method_beside_a_locator_hides_the_sub_resources_own() {
    assert_eq!(keys(&document_of::<Shop>()["paths"]["/stock"]), ["put"]);
}

#[jaxrs::path("/stock")]
struct Warehouse;

#[resource]
impl Warehouse {
    #[post("{item}")]
    fn deliver(&self) {}
}

#[test]
fn what_another_root_shadows_is_left_out() {
    let document = document(
        Application::builder()
            .resource::<Shop>()
            .resource::<Warehouse>(),
    );
    let paths = keys(&document["paths"]).into_iter();
    let stock: Vec<_> = paths.filter(|path| path.starts_with("/stock")).collect();
    assert_eq!(stock, ["/stock/{item}"]);
}

#[jaxrs::path("/{code: (?i)[a-z]+}")]
struct Codes;

#[resource]
impl Codes {
    #[get("{side: (?:left|right)}")]
    fn side(&self) {}
}

#[test]
fn a_regex_that_json_schema_cannot_express_is_told_in_words() {
    let side = &document_of::<Codes>()["paths"]["/{code}/{side}"]["get"];
    assert_eq!(
        parameter(side, "code")["schema"],
        json!({ "type": "string", "description": "Matches the regex `(?i)[a-z]+`." })
    );
    assert_eq!(
        parameter(side, "side")["schema"]["pattern"],
        "^(?:(?:left|right))$"
    );
}

#[test]
fn an_empty_application_has_a_whole_document() {
    assert_eq!(
        document(Application::builder()),
        json!({ "openapi": "3.1.0", "info": { "title": "Test", "version": "1" }, "paths": {} })
    );
}

#[test]
fn the_text_is_the_same_every_time() {
    let text = || {
        document(
            Application::builder()
                .resource::<Shop>()
                .resource::<Drives>(),
        )
        .to_string()
    };
    let first = text();
    assert!((0..10).all(|_| text() == first));
}
