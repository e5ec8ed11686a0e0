//! Request bodies, and the schema of a body in each of its media types.

use jaxrs_core::MediaType;
use jaxrs_core::model::{EntityKind, ParamModel, ParamSource};
use serde_json::{Map, Value, json};

use super::json::trimmed;
use super::operation::Endpoint;
use super::parameters::object_schema;
use super::schemas::Schemas;

/// The formats that write a value by its serde structure, so that the value's schema applies.
const STRUCTURED: [&str; 7] = [
    "json",
    "xml",
    "cbor",
    "yaml",
    "msgpack",
    "x-www-form-urlencoded",
    "form-data",
];

pub(super) fn request_body(endpoint: &Endpoint<'_>, schemas: &mut Schemas) -> Option<Value> {
    let (method, parameters) = (endpoint.method(), &endpoint.parameters);
    let is_form = |parameter: &&ParamModel| parameter.source() == ParamSource::Form;
    let form: Vec<&ParamModel> = parameters.iter().copied().filter(is_form).collect();
    let (kind, schema, is_required) = match method.entity() {
        Some(entity) => {
            let schema = schemas.input(entity.value_type());
            // An empty body is a valid string, stream or form, so only a parsed entity is required.
            let is_parsed = matches!(entity.kind(), EntityKind::Value | EntityKind::JsonStream);
            let is_required = is_parsed && !entity.is_optional();
            (entity.kind(), schema, is_required)
        }
        None if form.is_empty() && endpoint.needs.reads_raw_body && !endpoint.is_read() => {
            (EntityKind::Binary, None, false)
        }
        None if form.is_empty() => return None,
        None => {
            let is_required = form.iter().any(|parameter| parameter.is_required());
            (
                EntityKind::Value,
                Some(object_schema(&form, schemas)),
                is_required,
            )
        }
    };
    let mut types = method.consumes().to_vec();
    // A client cannot send a range such as `*/*`, so list a concrete type from the range as well.
    if !types.iter().any(MediaType::is_concrete) {
        let usual = match kind {
            EntityKind::Text => MediaType::TEXT_PLAIN,
            EntityKind::Binary => MediaType::APPLICATION_OCTET_STREAM,
            _ if method.entity().is_none() => MediaType::APPLICATION_FORM_URLENCODED,
            _ => MediaType::APPLICATION_JSON,
        };
        if types.is_empty() || types.iter().any(|range| range.is_compatible(&usual)) {
            types.push(usual);
        }
    }
    let mut content = content(&types, kind, schema.as_ref(), schemas);
    let encoding: Map<String, Value> = form.iter().copied().filter_map(part_encoding).collect();
    if !encoding.is_empty() {
        for body in content.values_mut() {
            body["encoding"] = encoding.clone().into();
        }
    }
    Some(trimmed(
        json!({ "required": is_required, "content": content }),
    ))
}

/// The Encoding Object of a multipart field that is read by a message body reader.
fn part_encoding(parameter: &ParamModel) -> Option<(String, Value)> {
    let types = parameter
        .media_types()
        .iter()
        .filter(|one| one.is_concrete());
    let types: Vec<&str> = types.map(MediaType::as_str).collect();
    let encoding = json!({ "contentType": types.join(", ") });
    (!types.is_empty()).then(|| (parameter.name().to_owned(), encoding))
}

pub(super) fn content(
    types: &[MediaType],
    kind: EntityKind,
    schema: Option<&Value>,
    schemas: &Schemas,
) -> Map<String, Value> {
    // OpenAPI cannot express a range such as `application/*+json`. It is left out, or, if there is
    // no other type, written as `application/json`.
    let is_suffix_range = |one: &MediaType| one.subtype().starts_with("*+");
    let has_others = !types.iter().all(is_suffix_range);
    let mut content = Map::new();
    for media_type in types {
        let name = match is_suffix_range(media_type) {
            true if has_others => continue,
            true => format!("application/{}", format_of(media_type)),
            false => media_type.to_string(),
        };
        let schema = schema_in(media_type, kind, schema, schemas);
        content.insert(name, trimmed(json!({ "schema": schema })));
    }
    content
}

fn format_of(media_type: &MediaType) -> &str {
    media_type.suffix().unwrap_or(media_type.subtype())
}

fn schema_in(
    media_type: &MediaType,
    kind: EntityKind,
    schema: Option<&Value>,
    schemas: &Schemas,
) -> Option<Value> {
    let format = format_of(media_type);
    let is_structured = STRUCTURED.contains(&format);
    let text = || Some(json!({ "type": "string" }));
    match kind {
        EntityKind::Form => Some(json!({ "type": "object" })),
        // OpenAPI 3.1 lacks 3.2's `itemSchema`, and tools read a stream's schema as that of one
        // event.
        EntityKind::Events => Some(json!({
            "type": "object",
            "properties": {
                "event": { "type": "string" },
                "id": { "type": "string" },
                "data": { "type": "string" },
                "retry": { "type": "integer" },
            },
        })),
        // As with events, the schema of JSON lines describes one line.
        EntityKind::JsonStream if format != "json" => schema?.get("items").cloned(),
        EntityKind::JsonStream => Some(schema.cloned().unwrap_or(json!({ "type": "array" }))),
        // Text or bytes sent as JSON are an arbitrary JSON document, not a JSON string.
        EntityKind::Text | EntityKind::Binary if is_structured => None,
        EntityKind::Text => text(),
        EntityKind::Binary if media_type.type_() == "text" => text(),
        EntityKind::Binary => Some(json!({ "type": "string", "format": "binary" })),
        _ => {
            let mut schema = schema?.clone();
            let is = |name| schemas.has_type(&schema, name);
            if format == "xml" && is("array") {
                // The elements that the `Xml` provider puts around a sequence.
                schema["xml"] = json!({ "name": "items", "wrapped": true });
                if let Some(item) = schema.get_mut("items").filter(|item| item.is_object()) {
                    item["xml"] = json!({ "name": "item" });
                }
                return Some(schema);
            }
            let is_scalar = ["integer", "number", "boolean"].into_iter().any(is);
            match media_type.type_() {
                _ if is_structured || !media_type.is_concrete() => Some(schema),
                "text" if is_scalar && format == "plain" => Some(schema),
                "text" => text(),
                _ => None,
            }
        }
    }
}
