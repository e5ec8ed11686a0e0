//! Holds the names in an enum's schema against the `FromStr` that parses it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use schemars::generate::SchemaSettings;
use serde_json::Value;

use super::Parser;
use crate::model::TypeModel;

/// The names that `value_type`'s schema lists, but that `parser` refuses.
pub(super) fn refused<E>(parser: &Parser<E>, value_type: TypeModel) -> Vec<String> {
    let Parser::Text(parse) = parser else {
        return Vec::new();
    };
    let settings =
        SchemaSettings::draft2020_12().with(|settings| settings.inline_subschemas = true);
    let mut names = Vec::new();
    if let Some(schema) = value_type.schema(&mut settings.for_deserialize().into_generator()) {
        collect(schema.as_value(), &mut names);
    }
    // A panic would be a 500 for one request, and must not become a failure to start.
    names.retain(|name| !catch_unwind(AssertUnwindSafe(|| parse(name).is_ok())).unwrap_or(false));
    names
}

/// A variant that has a doc comment is an alternative of its own.
fn collect(schema: &Value, names: &mut Vec<String>) {
    let items = |keyword: &str| schema[keyword].as_array().into_iter().flatten();
    let values = items("enum").chain([&schema["const"]]);
    names.extend(values.filter_map(Value::as_str).map(str::to_owned));
    for alternative in items("oneOf").chain(items("anyOf")) {
        collect(alternative, names);
    }
}
