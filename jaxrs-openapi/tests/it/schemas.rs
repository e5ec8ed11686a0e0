use garde::Validate;
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{component, document_of, keys};

/// A tree.
#[derive(Serialize, Deserialize, JsonSchema, Validate)]
struct Node {
    #[garde(length(chars, min = 1, max = 9))]
    label: String,
    #[garde(dive)]
    children: Vec<Node>,
    #[garde(skip)]
    link: Ref,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Account {
    #[serde(skip_serializing)]
    #[expect(dead_code)]
    password: String,
    name: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Team {
    lead: Account,
}

#[derive(Serialize, JsonSchema)]
struct Problem {
    riddle: String,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Größe/Maß<T>")]
struct Odd;

#[jaxrs::path("/")]
struct Echo;

#[resource]
impl Echo {
    #[post("nodes")]
    fn nodes(&self, #[valid] node: Node) -> Node {
        node
    }

    #[post("teams")]
    fn teams(&self, team: Team) -> Team {
        team
    }

    #[get("riddle")]
    fn riddle(&self) -> Option<(Problem, Odd)> {
        None
    }
}

fn schemas() -> Value {
    document_of::<Echo>()["components"]["schemas"].take()
}

#[test]
fn every_type_has_a_legal_name_of_its_own() {
    assert_eq!(
        keys(&schemas()),
        [
            "Account",
            "AccountInput",
            "Gr__e_Ma__T_",
            "Node",
            "Problem",
            "Problem2",
            "Team",
            "TeamInput"
        ]
    );
    assert_eq!(keys(&schemas()["Problem2"]["properties"]), ["riddle"]);
}

#[test]
fn a_schema_has_docs_rules_links_and_recursion() {
    let node = &schemas()["Node"];
    assert_eq!(node["description"], "A tree.");
    assert_eq!(
        node["properties"],
        json!({
            "label": { "type": "string", "minLength": 1, "maxLength": 9 },
            "children": { "type": "array", "items": component("Node") },
            "link": { "type": "string", "format": "uri-reference" },
        })
    );
}

#[test]
fn a_type_that_reads_and_writes_differently_has_two_schemas_and_so_has_its_holder() {
    let (document, schemas) = (document_of::<Echo>(), schemas());
    let teams = &document["paths"]["/teams"]["post"];
    assert_eq!(
        teams["requestBody"]["content"]["application/json"]["schema"],
        component("TeamInput")
    );
    assert_eq!(
        teams["responses"]["200"]["content"]["application/json"]["schema"],
        component("Team")
    );
    assert_eq!(
        schemas["TeamInput"]["properties"]["lead"],
        component("AccountInput")
    );
    assert_eq!(
        keys(&schemas["AccountInput"]["properties"]),
        ["name", "password"]
    );
    assert_eq!(keys(&schemas["Account"]["properties"]), ["name"]);
}
