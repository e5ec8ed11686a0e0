//! Small operations on JSON values.

use serde_json::{Map, Value};

/// Applies a JSON merge patch (RFC 7396).
pub(crate) fn merge_patch(target: &mut Value, patch: &Value) {
    let Value::Object(patch) = patch else {
        return target.clone_from(patch);
    };
    let mut members = into_object(target.take());
    for (name, value) in patch {
        if value.is_null() {
            members.remove(name);
        } else {
            merge_patch(members.entry(name).or_insert(Value::Null), value);
        }
    }
    *target = members.into();
}

pub(super) fn into_object(value: Value) -> Map<String, Value> {
    match value {
        Value::Object(members) => members,
        _ => Map::new(),
    }
}

pub(super) fn into_array(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        _ => Vec::new(),
    }
}

/// Removes the members of `object` that are null, false or empty.
pub(crate) fn trimmed(object: Value) -> Value {
    let mut members = into_object(object);
    members.retain(|_, value| match value {
        Value::Null | Value::Bool(false) => false,
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(members) => !members.is_empty(),
        Value::Bool(true) | Value::Number(_) => true,
    });
    members.into()
}

pub(super) fn each_reference(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(items) => items
            .iter_mut()
            .for_each(|item| each_reference(item, visit)),
        Value::Object(members) => {
            for (name, member) in members {
                match member {
                    Value::String(reference) if name == "$ref" => visit(reference),
                    _ => each_reference(member, visit),
                }
            }
        }
        _ => {}
    }
}

/// Returns the first of `wanted`, `wanted_2`, `wanted_3` and so on that is not taken.
pub(super) fn free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (mut name, mut count) = (wanted.to_owned(), 1);
    while is_taken(&name) {
        count += 1;
        name = format!("{wanted}_{count}");
    }
    name
}

/// Replaces each character that OpenAPI does not allow in a component's name with `_`.
pub(super) fn component_name(name: &str) -> String {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    name.replace(|c| !is_allowed(c), "_")
}
