//! Adds the rules in a parameter's attribute, such as `min` and `pattern`, to its schema.

use jaxrs_core::model::{ParamModel, ParamSource};
use serde_json::{Number, Value, json};

use super::parameters::add_regex;
use super::schemas::Schemas;

/// Adds the rules that apply to each value.
pub(super) fn add_to_value(schema: &mut Value, parameter: &ParamModel, schemas: &Schemas) {
    // A type that accepts anything has the schema `true`, which cannot hold keywords.
    if schema.is_boolean() {
        *schema = json!({ "type": "string" });
    }
    let is_number = schemas.has_type(schema, "integer") || schemas.has_type(schema, "number");
    if let Some(regex) = parameter.pattern() {
        add_regex(schema, regex);
    }
    for (bound, keyword, words) in [
        (parameter.min(), "minimum", "At least"),
        (parameter.max(), "maximum", "At most"),
    ] {
        let Some(bound) = bound else { continue };
        match bound.parse::<Number>() {
            Ok(number) if is_number => schema[keyword] = number.into(),
            // JSON Schema has bounds only for numbers, so describe those of a date or the like in
            // words.
            _ => add_sentence(schema, &format!("{words} `{bound}`.")),
        }
    }
    if !parameter.is_repeated() {
        add_lengths(schema, parameter, ["minLength", "maxLength"]);
    }
}

/// Adds the rules that apply to a collection as a whole.
pub(super) fn add_to_array(schema: &mut Value, parameter: &ParamModel) {
    add_lengths(schema, parameter, ["minItems", "maxItems"]);
    if let Some(separator) = parameter.separator().filter(|_| style(parameter).is_none()) {
        add_sentence(schema, &format!("`{separator}` separates values too."));
    }
}

/// The OpenAPI `style` for a list with the parameter's separator, if there is one.
pub(super) fn style(parameter: &ParamModel) -> Option<&'static str> {
    match (parameter.source(), parameter.separator()?) {
        (ParamSource::Path | ParamSource::Header, ',') => Some("simple"),
        (ParamSource::Query | ParamSource::Cookie, ',') => Some("form"),
        (ParamSource::Query, ' ') => Some("spaceDelimited"),
        (ParamSource::Query, '|') => Some("pipeDelimited"),
        _ => None,
    }
}

fn add_lengths(schema: &mut Value, parameter: &ParamModel, keywords: [&str; 2]) {
    for (length, keyword) in [parameter.min_length(), parameter.max_length()]
        .into_iter()
        .zip(keywords)
    {
        if let Some(length) = length {
            schema[keyword] = length.into();
        }
    }
}

pub(super) fn add_sentence(schema: &mut Value, sentence: &str) {
    let before = schema["description"].as_str().unwrap_or_default();
    schema["description"] = format!("{before} {sentence}").trim_start().into();
}
