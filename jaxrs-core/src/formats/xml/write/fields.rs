//! Writes a struct or a map as an element, including its `@attribute`, `$text` and `$value` fields.

use std::borrow::Cow;

use super::Written;
use super::element::{SOME_NONE, element, field, words};
use super::markup::{Escaped, Markup, Quoting};
use super::value::{Fields, Value};
use crate::formats::xml::{TEXT, VALUE};

pub(super) fn fields(out: &mut Markup, name: &str, fields: &Fields) -> Written {
    let mut attributes = Vec::new();
    for entry in present(fields) {
        let (key, value) = entry?;
        if let Some(name) = key.strip_prefix('@')
            && let Some(text) = plain_text(value, fields.is_map)?
        {
            attributes.push((name, Escaped::new(&text, Quoting::Attribute)?));
        }
    }
    out.element(name, &attributes, None, |out| {
        present(fields).try_for_each(|entry| match entry? {
            (key, _) if key.starts_with('@') => Ok(()),
            (TEXT, value) => text(out, value, fields.is_map),
            (VALUE, value) if !fields.is_map => Content { out, fields }.write(value),
            (key, value) => field(out, key, value, false, fields.is_map),
        })
    })
}

fn present(fields: &Fields) -> impl Iterator<Item = Result<(&str, &Value), &'static str>> {
    let entries = fields.entries.iter();
    entries
        .filter(|(_, value)| !matches!(value, Value::Skipped))
        .map(|(key, value)| Ok((key.as_text().ok_or("a map's key is not text")?, value)))
}

/// The value as text with no markup, or nothing for a `None` that may be left out.
fn plain_text(value: &Value, must_show: bool) -> Result<Option<Cow<'_, str>>, &'static str> {
    let text = match value.peel() {
        (Value::None, true) => Err(SOME_NONE),
        (Value::None, false) if must_show => Err("text cannot say `None`"),
        (Value::None, false) => return Ok(None),
        (Value::Unfit(cause), _) => Err(*cause),
        (Value::Unit, _) => Ok("".into()),
        (Value::Seq(items) | Value::Tuple(items), _) => words(items)
            .map(Cow::Owned)
            .ok_or("an item of a list in an attribute or text is not one word"),
        _ => value
            .as_text()
            .map(Cow::Borrowed)
            .ok_or("an attribute or text cannot hold fields, or a variant with data"),
    };
    text.map(Some)
}

/// Writes a value as text among its parent's children. Empty text is left out unless `must_show` is
/// set.
fn text(out: &mut Markup, value: &Value, must_show: bool) -> Written {
    let (peeled, is_some) = value.peel();
    let text = match peeled {
        Value::Variant(TEXT, None) => Some("".into()),
        _ => plain_text(value, must_show)?,
    };
    let quoting = value.items().map_or(Quoting::Text, |_| Quoting::Word);
    match text {
        Some(text) if must_show || is_some || !text.is_empty() => out.mixed_text(&text, quoting),
        _ => Ok(()),
    }
}

/// Writes a `$value` field, whose elements are named after their own variants or structs.
struct Content<'a> {
    out: &'a mut Markup,
    fields: &'a Fields,
}

impl Content<'_> {
    fn write(&mut self, value: &Value) -> Written {
        let is_some = value.peel().1;
        match value.items() {
            Some([]) if is_some => Err("an empty `$value` would be read as `None`".into()),
            Some(items) => items
                .iter()
                .try_for_each(|item| self.item(item, is_some && items.len() == 1, true)),
            None => self.item(value, false, false),
        }
    }

    fn item(&mut self, item: &Value, in_some: bool, in_list: bool) -> Written {
        let (peeled, is_some) = item.peel();
        let in_some = in_some || is_some;
        let (name, data) = match peeled {
            Value::Variant(TEXT, Some(data)) => {
                return self.text(data, in_some || in_list || data.is_none());
            }
            Value::Variant(name, data) if *name != TEXT => (*name, data.as_deref()),
            Value::Fields(fields) => (
                fields.name.ok_or("`$value` cannot hold a map")?,
                Some(peeled),
            ),
            _ => return self.text(item, in_list),
        };
        let local_name = name.rsplit(':').next().unwrap_or(name);
        if self.has_field(name) || self.has_field(local_name) {
            return Err(format!(
                "`{name}` in `$value` would be read as the field of that name"
            ));
        }
        let data = data.unwrap_or(&Value::Unit);
        match in_list {
            true => element(self.out, name, data, in_some),
            false => field(self.out, name, data, in_some, true),
        }
    }

    fn text(&mut self, value: &Value, must_show: bool) -> Written {
        let start = self.out.xml.len();
        text(self.out, value, must_show)?;
        if self.out.xml.len() > start && self.has_field(TEXT) {
            return Err("text in `$value` would be read as `$text`".into());
        }
        Ok(())
    }

    fn has_field(&self, name: &str) -> bool {
        let mut entries = self.fields.entries.iter();
        entries.any(|(key, _)| key.as_text() == Some(name))
    }
}
