//! Formats the values that methods echo: `-` is an absent value, `[x,y]` a list, and `{k=[v]}` a
//! map with sorted keys.

use std::collections::BTreeMap;
use std::fmt::Display;

use jaxrs::MultiMap;
use jaxrs::prelude::*;
use jaxrs::uri::PathSegment;

pub(crate) fn opt(value: Option<impl Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

pub(crate) fn list(items: impl IntoIterator<Item: Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(","))
}

pub(crate) fn map(map: &MultiMap) -> String {
    let sorted: BTreeMap<&str, &[String]> = map.iter().collect();
    let entries: Vec<String> = sorted
        .into_iter()
        .map(|(key, values)| format!("{key}={}", list(values)))
        .collect();
    format!("{{{}}}", entries.join(","))
}

/// A label followed by the decoded path parameters.
pub(crate) fn hit(label: &str, uri: &dyn UriInfo) -> String {
    format!("{label} {}", map(&uri.path_parameters()))
}

pub(crate) fn segment(segment: &PathSegment) -> String {
    format!("{}{}", segment.path(), map(segment.matrix_parameters()))
}

pub(crate) fn essence(media_type: Option<&MediaType>) -> String {
    opt(media_type.map(MediaType::essence))
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(crate) fn text(status: StatusCode, body: impl Into<String>) -> Response {
    Response::new(status)
        .content_type("text/plain")
        .entity(body.into())
}

/// What Java makes of a string that may be `null`.
pub(crate) fn or_no_content(text: Option<String>) -> Response<String> {
    text.map_or_else(Response::no_content, Response::ok)
}

/// The header's first line.
pub(crate) fn first<'a>(headers: &'a jaxrs::http::HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}
