//! Describes fields such as `@id`. XML writes them as attributes, while other formats keep the `@`
//! in the name.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::json::each_reference;

/// Marks the attributes in each component that an XML body uses. If no other format uses the
/// component, the `@` is also removed from their names.
pub(super) fn mark_attributes(paths: &mut Value, components: &mut Map<String, Value>) {
    let (mut others, mut bodies) = (paths.clone(), Vec::new());
    each_xml_body(&mut others, &mut |body| bodies.push(body.take()));
    let in_others = reachable(others, components);
    for name in reachable(bodies.into(), components) {
        mark(&mut components[&name], !in_others.contains(&name));
    }
    each_xml_body(paths, &mut |body| mark(body, true));
}

/// Visits the Media Type Objects of XML types.
fn each_xml_body(value: &mut Value, visit: &mut impl FnMut(&mut Value)) {
    let is_xml = |key: &str| {
        let essence = key.split(';').next().unwrap_or_default();
        !key.starts_with('/') && (essence.ends_with("/xml") || essence.ends_with("+xml"))
    };
    for (key, member) in value.as_object_mut().into_iter().flatten() {
        match is_xml(key) {
            true => visit(member),
            false => each_xml_body(member, visit),
        }
    }
}

/// The names of the components that `from` refers to, directly or indirectly.
fn reachable(from: Value, components: &Map<String, Value>) -> BTreeSet<String> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(mut value) = pending.pop() {
        each_reference(&mut value, &mut |reference| {
            let name = reference.rsplit('/').next().unwrap_or_default();
            if let Some(schema) = components.get(name)
                && found.insert(name.to_owned())
            {
                pending.push(schema.clone());
            }
        });
    }
    found
}

fn mark(schema: &mut Value, is_xml_only: bool) {
    match schema {
        Value::Array(items) => items.iter_mut().for_each(|item| mark(item, is_xml_only)),
        Value::Object(members) => {
            members
                .values_mut()
                .for_each(|member| mark(member, is_xml_only));
            mark_properties(members, is_xml_only);
        }
        _ => {}
    }
}

fn mark_properties(schema: &mut Map<String, Value>, is_xml_only: bool) {
    let Some(Value::Object(properties)) = schema.get_mut("properties") else {
        return;
    };
    let names: Vec<String> = properties.keys().cloned().collect();
    let mut renamed = Vec::new();
    for (key, mut property) in std::mem::take(properties) {
        let Some(name) = key.strip_prefix('@') else {
            properties.insert(key, property);
            continue;
        };
        if !property.is_object() {
            property = json!({});
        }
        property["xml"] = json!({ "name": name, "attribute": true });
        // Keep the `@` if an element has the same name as the attribute.
        if is_xml_only && names.iter().all(|other| other != name) {
            properties.insert(name.to_owned(), property);
            renamed.push(key);
        } else {
            properties.insert(key, property);
        }
    }
    let required = schema.get_mut("required").and_then(Value::as_array_mut);
    for entry in required.into_iter().flatten() {
        if let Some(key) = renamed.iter().find(|key| entry == *key) {
            *entry = key[1..].into();
        }
    }
}
