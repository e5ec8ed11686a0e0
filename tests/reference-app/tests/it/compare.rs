//! Compares a response with what a case expects, leaving out differences that mean nothing.

use jaxrs::Bytes;
use jaxrs::http::{Response, Version};
use serde_json::Value;

use crate::case::Expected;

pub(crate) fn differences(expected: &Expected, response: &Response<Bytes>) -> Vec<String> {
    if response.status() != expected.status {
        return vec![format!(
            "status {}, not {}",
            response.status(),
            expected.status
        )];
    }
    let sent = |name: &str| -> Vec<&str> {
        let values = response.headers().get_all(name).iter();
        values
            .map(|value| std::str::from_utf8(value.as_bytes()).unwrap())
            .collect()
    };
    let mut found = Vec::new();
    for (name, wanted) in &expected.headers {
        let name = name.to_lowercase();
        let wanted: Vec<&str> = match wanted {
            // HTTP/2 has no chunks.
            _ if name == "transfer-encoding" && response.version() == Version::HTTP_2 => Vec::new(),
            Value::Array(values) => values.iter().filter_map(Value::as_str).collect(),
            value => value.as_str().into_iter().collect(),
        };
        if !is_same_header(&name, &wanted, &sent(&name)) {
            found.push(format!("{name} is {:?}, not {wanted:?}", sent(&name)));
        }
    }
    for name in expected
        .absent_headers
        .iter()
        .filter(|name| !sent(name).is_empty())
    {
        found.push(format!("{name} is {:?}, not absent", sent(name)));
    }
    let body = response.body();
    if let Some(wanted) = expected.content.bytes().filter(|wanted| wanted != body) {
        found.push(format!("the body is {body:?}, not {wanted:?}"));
    }
    let json = serde_json::from_slice::<Value>(body).ok();
    if let Some(wanted) = expected
        .json
        .as_ref()
        .filter(|wanted| Some(*wanted) != json.as_ref())
    {
        found.push(format!("the body is {body:?}, not {wanted}"));
    }
    found
}

fn is_same_header(name: &str, wanted: &[&str], sent: &[&str]) -> bool {
    let may_gain_charset = name == "content-type" && !wanted[0].to_lowercase().contains("charset=");
    canonical(name, wanted) == canonical(name, sent)
        || (may_gain_charset
            && canonical(name, &[&format!("{};charset=utf-8", wanted[0])]) == canonical(name, sent))
}

fn canonical(name: &str, lines: &[&str]) -> Vec<String> {
    let items = lines.iter().flat_map(|line| split(line, ','));
    let mut canonical: Vec<String> = match name {
        "allow" => items.map(String::from).collect(),
        "vary" | "cache-control" | "content-language" | "transfer-encoding" => {
            items.map(str::to_lowercase).collect()
        }
        "content-type" => lines
            .iter()
            .map(|line| with_sorted_attributes(&line.to_lowercase()))
            .collect(),
        "set-cookie" => lines.iter().copied().map(with_sorted_attributes).collect(),
        "link" => items.map(with_sorted_attributes).collect(),
        _ => return items.map(String::from).collect(),
    };
    canonical.sort();
    canonical
}

fn with_sorted_attributes(item: &str) -> String {
    let mut pieces = split(item, ';');
    let head = pieces.next().unwrap_or_default();
    let mut attributes: Vec<(String, &str)> = pieces
        .map(|piece| piece.split_once('=').unwrap_or((piece, "")))
        .map(|(name, value)| (name.to_lowercase(), value.trim_matches('"')))
        .filter(|(name, _)| name != "version")
        .collect();
    attributes.sort();
    format!("{head} {attributes:?}")
}

/// Splits at separators that are outside quotes and angle brackets.
fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut closer = None;
    let pieces = text.split(move |c| {
        closer = match (closer, c) {
            (None, '"') => Some('"'),
            (None, '<') => Some('>'),
            (Some(awaited), _) if awaited == c => None,
            _ => closer,
        };
        closer.is_none() && c == separator
    });
    pieces.map(str::trim).filter(|piece| !piece.is_empty())
}
