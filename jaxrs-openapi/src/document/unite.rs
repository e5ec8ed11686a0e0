//! Merges operations. OpenAPI has one operation for each path and verb, but JAX-RS can have several
//! methods there that differ by media type or by regex. The merged operation allows whatever any of
//! them allows.

use serde_json::{Map, Value, json};

use super::json::{into_array, into_object, trimmed};
use super::operation::is_same_parameter;

/// Merges two operations. The result has the `operationId` of `first`.
pub(super) fn operations(first: Value, second: Value) -> Value {
    let united = members(first, second, |name, first, second| match name {
        "parameters" => parameters(first, second),
        "requestBody" => described(first, second),
        "responses" => members(first, second, |_, first, second| described(first, second)),
        "deprecated" => (first == true && second == true).into(),
        "summary" => texts(first, second, " "),
        "description" => texts(first, second, "\n\n"),
        "tags" => lists(first, second),
        // A method with no requirements admits anonymous callers, which an empty requirement
        // expresses.
        "security" => lists(either(first, json!([{}])), either(second, json!([{}]))),
        _ => either(first, second),
    });
    trimmed(united)
}

/// Merges two objects member by member. A missing member is passed to `unite` as null.
fn members(first: Value, second: Value, unite: impl Fn(&str, Value, Value) -> Value) -> Value {
    let (mut united, mut second) = (into_object(first), into_object(second));
    for name in second.keys() {
        united.entry(name).or_insert(Value::Null);
    }
    for (name, value) in &mut united {
        *value = unite(name, value.take(), second.remove(name).unwrap_or_default());
    }
    united.into()
}

/// Merges two descriptions of a parameter, a request body or a response.
pub(super) fn described(first: Value, second: Value) -> Value {
    members(first, second, |name, first, second| match name {
        "required" => (first == true && second == true).into(),
        "schema" => schemas(first, second),
        "content" => members(first, second, |_, first, second| media_types(first, second)),
        "headers" => members(first, second, |_, first, second| either(first, second)),
        _ => either(first, second),
    })
}

fn media_types(first: Value, second: Value) -> Value {
    if first.is_null() || second.is_null() {
        return either(first, second);
    }
    // If either has no schema, it allows anything, and so does the result.
    if first.get("schema").is_none() || second.get("schema").is_none() {
        return Map::new().into();
    }
    described(first, second)
}

fn parameters(first: Value, second: Value) -> Value {
    let (mut others, mut united) = (into_array(second), Vec::new());
    for parameter in into_array(first) {
        let at = others
            .iter()
            .position(|other| is_same_parameter(&parameter, other));
        let other = at.map(|at| others.remove(at));
        united.push(described(parameter, other.unwrap_or_default()));
    }
    united.extend(
        others
            .into_iter()
            .map(|other| described(other, Value::Null)),
    );
    united.into()
}

fn schemas(first: Value, second: Value) -> Value {
    if first == second || first.is_null() || second.is_null() {
        return either(first, second);
    }
    let alternatives = |schema: Value| match schema.as_object() {
        Some(only) if only.len() == 1 && only.contains_key("anyOf") => only["anyOf"].clone(),
        _ => json!([schema]),
    };
    json!({ "anyOf": lists(alternatives(first), alternatives(second)) })
}

fn lists(first: Value, second: Value) -> Value {
    let mut united = into_array(first);
    for item in into_array(second) {
        if !united.contains(&item) {
            united.push(item);
        }
    }
    united.into()
}

fn texts(first: Value, second: Value, separator: &str) -> Value {
    match (first.as_str(), second.as_str()) {
        (Some(one), Some(other)) if !one.contains(other) => [one, other].join(separator).into(),
        _ => either(first, second),
    }
}

fn either(first: Value, second: Value) -> Value {
    if first.is_null() { second } else { first }
}
