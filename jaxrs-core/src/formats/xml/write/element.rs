//! Writes a value as one element, or as several elements with the same name.
//!
//! `in_some` means that the value is inside a `Some`, so that the reader will check this element
//! for `xsi:nil` to decide whether that `Option` is `None`.

use super::Written;
use super::fields::fields;
use super::markup::{Mark, Markup};
use super::value::Value;
use crate::formats::xml::{ITEM, TEXT};

pub(super) const SOME_NONE: &str = "a `None` inside a `Some` would be read as `None`";

/// Writes exactly one element.
pub(super) fn element(out: &mut Markup, name: &str, value: &Value, in_some: bool) -> Written {
    let text = |out: &mut Markup, text: &str| out.element(name, &[], None, |out| out.text(text));
    let (value, is_some) = value.peel();
    match value {
        Value::None if in_some || is_some => Err(SOME_NONE.into()),
        Value::None => out.element(name, &[], Some(Mark::Nil), |_| Ok(())),
        Value::Unfit(cause) => Err((*cause).into()),
        Value::Fields(inner) => fields(out, name, inner),
        Value::Variant(TEXT, None) => text(out, ""),
        Value::Variant(variant, Some(data)) => {
            out.element(name, &[], None, |out| element(out, variant, data, false))
        }
        Value::Seq(items) | Value::Tuple(items) => match words(items) {
            Some(words) => text(out, &words),
            None => list(out, name, items, None),
        },
        _ => text(out, value.as_text().unwrap_or_default()),
    }
}

/// Writes an element for each item of a sequence, or one element for any other value. With
/// `must_show`, an empty sequence is written as an empty list instead of as nothing.
pub(super) fn field(
    out: &mut Markup,
    name: &str,
    value: &Value,
    in_some: bool,
    must_show: bool,
) -> Written {
    let in_some = in_some || value.peel().1;
    match value.items() {
        None => element(out, name, value, in_some),
        Some([]) if in_some || must_show => list(out, name, &[], Some(Mark::List)),
        Some(items @ [only]) if in_some && only.is_none() => {
            list(out, name, items, Some(Mark::List))
        }
        Some(items) => items
            .iter()
            .try_for_each(|item| element(out, name, item, false)),
    }
}

/// Writes one element, with a child for each item.
pub(super) fn list(out: &mut Markup, name: &str, items: &[Value], mark: Option<Mark>) -> Written {
    out.element(name, &[], mark, |out| {
        items
            .iter()
            .try_for_each(|item| element(out, ITEM, item, false))
    })
}

/// The items with spaces between them, as in an `xs:list`, if each is one word.
pub(super) fn words(items: &[Value]) -> Option<String> {
    let words: Option<Vec<&str>> = items.iter().map(Value::as_word).collect();
    Some(words?.join(" "))
}
