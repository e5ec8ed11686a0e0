//! Lenient parsing of a Content-Type header, since clients do not always follow the grammar.

use std::borrow::Cow;

use super::grammar::{Cursor, is_quotable, is_token, push_parameter};
use super::{MediaType, MediaTypeError};

pub(super) fn parse(label: &[u8]) -> Result<MediaType, MediaTypeError> {
    let text: Cow<'_, str> = match str::from_utf8(label) {
        Ok(text) => text.into(),
        Err(_) => label.iter().copied().map(char::from).collect(),
    };
    text.parse().or_else(|error| repair(&text).ok_or(error))
}

/// Recovers a malformed Content-Type whose meaning is clear: a value that should have been quoted,
/// as in `boundary=----=_Part_0`, or a header that a proxy has repeated. Parameters that still make
/// no sense are dropped.
#[cold]
fn repair(label: &str) -> Option<MediaType> {
    let mut cursor = Cursor(label.trim_ascii());
    let type_ = cursor.token("").ok()?;
    let essence = format!("{type_}/{}", cursor.subtype(type_).ok()?);
    let is_repeat = |rest: &str| {
        let next = rest
            .split([';', ','])
            .next()
            .unwrap_or_default()
            .trim_ascii();
        next.is_empty() || next.eq_ignore_ascii_case(&essence)
    };
    let rest = cursor.0;
    let is_sound = match rest.trim_ascii_start().strip_prefix(',') {
        Some(others) => others.split(',').all(is_repeat),
        None => rest.is_empty() || rest.starts_with([';', ' ', '\t']),
    };
    if !is_sound {
        return None;
    }
    let mut repaired = essence.clone();
    for (name, value) in rest
        .split(';')
        .filter_map(|parameter| parameter.split_once('='))
    {
        let value = match value.split_once(',') {
            Some((value, rest)) if is_repeat(rest) => value,
            _ => value,
        };
        let (name, value) = (name.trim_ascii(), value.trim_ascii().trim_matches('"'));
        if is_token(name) && !value.is_empty() && value.bytes().all(is_quotable) {
            push_parameter(&mut repaired, name, value);
        }
    }
    repaired.parse().ok()
}
