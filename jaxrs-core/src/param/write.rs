//! Writes parameter values for links and client proxies, in a form that parses back to the same
//! value.

use serde::Serialize;
use serde_json::Value;

use crate::util::excerpt;

/// The text of a value that has no `Display`: a variant's name, or what a newtype holds.
pub(crate) fn serde_text(value: &(impl Serialize + ?Sized)) -> Result<String, String> {
    plain(to_value(value)?)
}

/// The texts of a value that has no `Display`, or of an `Option` or a collection of such values.
pub fn serde_texts(value: &(impl Serialize + ?Sized)) -> Result<Vec<String>, String> {
    match to_value(value)? {
        Value::Null => Ok(Vec::new()),
        Value::Array(items) => items.into_iter().map(plain).collect(),
        one => Ok(vec![plain(one)?]),
    }
}

fn to_value(value: &(impl Serialize + ?Sized)) -> Result<Value, String> {
    serde_json::to_value(value).map_err(|error| error.to_string())
}

fn plain(value: Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text),
        Value::Bool(_) | Value::Number(_) => Ok(value.to_string()),
        _ => Err(
            "a parameter's value must be text, a number, a boolean or a variant without data"
                .to_owned(),
        ),
    }
}

/// Checks that `text` can be one item of a separated list: it is not empty, and does not contain
/// `separator`.
pub(crate) fn list_item(text: String, separator: char) -> Result<String, String> {
    match &*text {
        "" => Err("an empty value would be lost from a separated list".to_owned()),
        _ if text.contains(separator) => Err(format!(
            "the value `{}` has its list's separator, `{separator}`, in it",
            excerpt(&text)
        )),
        _ => Ok(text),
    }
}

/// Joins the items with `separator`. Fails if they could not be split again.
pub fn joined(items: Vec<String>, separator: char) -> Result<String, String> {
    let items = items.into_iter().map(|item| list_item(item, separator));
    Ok(items
        .collect::<Result<Vec<_>, _>>()?
        .join(&separator.to_string()))
}
