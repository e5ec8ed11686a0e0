//! Checks that an enum's `FromStr` accepts the names that its schema lists.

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
    // A `FromStr` that panics would only fail one request, so it must not stop start-up here.
    names.retain(|name| !catch_unwind(AssertUnwindSafe(|| parse(name).is_ok())).unwrap_or(false));
    names
}

/// Collects the strings that `schema` allows. schemars puts a variant that has a doc comment in an
/// alternative of its own, so those are searched too.
fn collect(schema: &Value, names: &mut Vec<String>) {
    let items = |keyword: &str| schema[keyword].as_array().into_iter().flatten();
    let values = items("enum").chain([&schema["const"]]);
    names.extend(values.filter_map(Value::as_str).map(str::to_owned));
    for alternative in items("oneOf").chain(items("anyOf")) {
        collect(alternative, names);
    }
}
