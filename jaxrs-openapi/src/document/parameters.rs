//! Parameter Objects, and the schemas of values that are parsed from text.

use jaxrs_core::model::{ParamModel, ParamSource};
use serde_json::{Map, Value, json};

use super::json::trimmed;
use super::path::{Variable, VariableKind};
use super::rules;
use super::schemas::Schemas;
use crate::annotation::Named;

/// OpenAPI describes these by media types and security schemes, and ignores them as parameters.
const RESERVED_HEADERS: [&str; 3] = ["accept", "authorization", "content-type"];

pub(super) fn in_path(variable: &Variable<'_>, schemas: &mut Schemas) -> Value {
    let mut parameter = match &variable.kind {
        VariableKind::Template { regex, readers, .. } => {
            let mut schema = match readers.first() {
                Some(reader) if reader.separator().is_some() => schema(reader, schemas),
                Some(reader) => value_schema(reader, schemas),
                None => json!({ "type": "string" }),
            };
            if let Some(regex) = regex {
                add_regex(&mut schema, regex);
            }
            let mut docs = readers.iter().map(|reader| reader.docs());
            trimmed(json!({ "description": docs.find(|docs| !docs.is_empty()), "schema": schema }))
        }
        VariableKind::Matrix(parameters) => json!({
            "description": "The matrix parameters of this segment.",
            "style": "matrix",
            "explode": true,
            "schema": object_schema(parameters, schemas),
        }),
    };
    parameter["name"] = variable.name.as_str().into();
    parameter["in"] = "path".into();
    parameter["required"] = true.into();
    parameter
}

pub(super) fn add_regex(schema: &mut Value, regex: &str) {
    let pattern = format!("^(?:{regex})$");
    if !is_ecma_262(regex) {
        rules::add_sentence(schema, &format!("Matches the regex `{regex}`."));
    } else if schema.get("pattern").is_some() {
        *schema = json!({ "allOf": [schema.take(), { "pattern": pattern }] });
    } else {
        schema["pattern"] = pattern.into();
    }
}

/// Whether `regex` means the same in JSON Schema's dialect (ECMA-262) as in Rust's. Returns `false`
/// when in doubt.
fn is_ecma_262(regex: &str) -> bool {
    const RUST_ONLY: [&str; 11] = [
        "(?", "[:", r"\A", r"\z", r"\a", r"\U", r"\<", r"\>", r"\b{", r"\x{", r"\u{",
    ];
    let regex = regex.replace("(?:", "(");
    !RUST_ONLY.iter().any(|syntax| regex.contains(syntax))
}

/// Describes the query, header and cookie parameters. Each appears once, even if several locators
/// or methods read it.
pub(super) fn outside_path(parameters: &[&ParamModel], schemas: &mut Schemas) -> Vec<Value> {
    let is_described = |parameter: &&ParamModel| match parameter.source() {
        ParamSource::Query | ParamSource::Cookie => true,
        ParamSource::Header => !is_reserved_header(parameter.name()),
        _ => false,
    };
    let described: Vec<&ParamModel> = parameters.iter().copied().filter(is_described).collect();
    distinct(&described)
        .map(|parameter| {
            let mut object = trimmed(json!({
                "name": parameter.name(),
                "in": parameter.source().to_string(),
                "description": parameter.docs(),
                "required": parameter.is_required(),
                "schema": schema(parameter, schemas),
            }));
            if let Some(style) = rules::style(parameter) {
                object["style"] = style.into();
                object["explode"] = false.into();
            }
            object
        })
        .collect()
}

fn is_reserved_header(name: &str) -> bool {
    RESERVED_HEADERS.contains(&&*name.to_lowercase())
}

/// Describes a parameter that an `Operation` annotation declares.
pub(super) fn declared(source: ParamSource, named: &Named, schemas: &mut Schemas) -> Option<Value> {
    if source == ParamSource::Header && is_reserved_header(&named.name) {
        return None;
    }
    let schema = schemas.annotated_input(named.schema);
    let present = without_null(&schema);
    let mut parameter = trimmed(json!({
        "name": named.name,
        "in": source.to_string(),
        "description": named.description,
        "required": present.is_none(),
    }));
    parameter["schema"] = present.unwrap_or(schema);
    Some(parameter)
}

/// The schema of `T`, if `schema` is that of an `Option<T>`.
fn without_null(schema: &Value) -> Option<Value> {
    if let Some([inner, null]) = schema["anyOf"].as_array().map(Vec::as_slice) {
        return (null["type"] == "null").then(|| inner.clone());
    }
    let [name, null] = schema["type"].as_array()?.as_slice() else {
        return None;
    };
    let mut inner = schema.clone();
    inner["type"] = name.clone();
    if let Some(Value::Array(values)) = inner.get_mut("enum") {
        values.retain(|value| !value.is_null());
    }
    (null == "null").then_some(inner)
}

/// An object with a property for each parameter, as for a form.
pub(super) fn object_schema(parameters: &[&ParamModel], schemas: &mut Schemas) -> Value {
    let (mut properties, mut required) = (Map::new(), Vec::new());
    for parameter in distinct(parameters) {
        let mut property = schema(parameter, schemas);
        if !parameter.docs().is_empty() {
            let rules = property["description"].as_str().unwrap_or_default();
            property["description"] = format!("{} {rules}", parameter.docs()).trim_end().into();
        }
        properties.insert(parameter.name().to_owned(), property);
        required.extend(parameter.is_required().then(|| parameter.name()));
    }
    trimmed(json!({ "type": "object", "properties": properties, "required": required }))
}

/// Keeps one parameter for each name, and prefers one that is required.
fn distinct<'a>(parameters: &[&'a ParamModel]) -> impl Iterator<Item = &'a ParamModel> {
    let mut kept: Vec<&ParamModel> = Vec::new();
    for &parameter in parameters {
        let is_same = |known: &&mut &ParamModel| match (known.source(), parameter.source()) {
            (ParamSource::Header, ParamSource::Header) => {
                known.name().eq_ignore_ascii_case(parameter.name())
            }
            (one, other) => one == other && known.name() == parameter.name(),
        };
        match kept.iter_mut().find(is_same) {
            Some(known) if parameter.is_required() => *known = parameter,
            Some(_) => {}
            None => kept.push(parameter),
        }
    }
    kept.into_iter()
}

fn schema(parameter: &ParamModel, schemas: &mut Schemas) -> Value {
    let mut schema = value_schema(parameter, schemas);
    let typed = |text| typed(text, &schema, schemas);
    let mut default = parameter.default().map(typed);
    // In a header or a path, OpenAPI joins an array's values with commas. It can neither repeat the
    // parameter nor use another separator.
    let is_joined = matches!(parameter.source(), ParamSource::Header | ParamSource::Path);
    match parameter.separator() {
        Some(separator) if is_joined && rules::style(parameter).is_none() => {
            let description = format!("Values with `{separator}` between them.");
            schema = json!({ "type": "string", "description": description });
            default = parameter.default().map(Value::from);
        }
        None if is_joined || !parameter.is_repeated() => {}
        separator => {
            default = parameter.default().map(|text| match separator {
                Some(separator) => text
                    .split(separator)
                    .filter(|item| !item.is_empty())
                    .map(typed)
                    .collect(),
                None => json!([typed(text)]),
            });
            schema = json!({ "type": "array", "items": schema });
            add_rules(&mut schema, &field_schema(parameter, schemas));
            rules::add_to_array(&mut schema, parameter);
        }
    }
    if let Some(default) = default {
        schema["default"] = default;
    }
    schema
}

/// The schema of one value.
fn value_schema(parameter: &ParamModel, schemas: &mut Schemas) -> Value {
    let mut schema = type_schema(parameter, schemas);
    rules::add_to_value(&mut schema, parameter, schemas);
    schema
}

/// The schema of the parameter's type. A type that serde sees as an object or an array is still a
/// string here, unless a message body reader reads it.
fn type_schema(parameter: &ParamModel, schemas: &mut Schemas) -> Value {
    if parameter.is_file() {
        return json!({ "type": "string", "format": "binary" });
    }
    if parameter.entity_type().is_some() {
        return schemas.input(parameter.value_type()).unwrap_or(json!({}));
    }
    let own = schemas.input(parameter.value_type()).filter(|schema| {
        !parameter.is_converted()
            && parameter.refused_names().is_empty()
            && !schemas.has_type(schema, "object")
            && !schemas.has_type(schema, "array")
    });
    let Some(mut schema) = own else {
        return trimmed(json!({ "type": "string", "enum": parameter.variants() }));
    };
    let field = field_schema(parameter, schemas);
    let rules = if parameter.is_repeated() {
        &field["items"]
    } else {
        &field
    };
    add_rules(&mut schema, rules);
    schema
}

/// The schema of a bean's field, which holds its validation rules. Null if the bean has no schema.
fn field_schema(parameter: &ParamModel, schemas: &mut Schemas) -> Value {
    let found = parameter.bean_field().and_then(|(bean, field)| {
        let bean = schemas.input(bean)?;
        let properties = &schemas.resolve(&bean)["properties"];
        // If serde renames the field, the new name is most likely the parameter's.
        properties
            .get(field)
            .or(properties.get(parameter.name()))
            .cloned()
    });
    found.unwrap_or_default()
}

fn add_rules(schema: &mut Value, from: &Value) {
    const RULES: [&str; 8] = [
        "format",
        "maxItems",
        "maxLength",
        "maximum",
        "minItems",
        "minLength",
        "minimum",
        "pattern",
    ];
    for rule in RULES {
        if let Some(value) = from.get(rule) {
            schema[rule] = value.clone();
        }
    }
}

/// Converts the text of a default value to a JSON number or boolean, if the schema has that type.
fn typed(text: &str, schema: &Value, schemas: &Schemas) -> Value {
    let types = ["integer", "number", "boolean"];
    let is_literal = types.iter().any(|name| schemas.has_type(schema, name));
    let parsed = is_literal
        .then(|| serde_json::from_str(text).ok())
        .flatten();
    parsed.unwrap_or_else(|| text.into())
}
