//! Splits a body that arrives in chunks into JSON values. It does not validate the values.

use bytes::{Buf, Bytes};
use http::StatusCode;

use super::Layout;
use crate::HttpError;
use crate::formats::empty_body;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Splitter {
    layout: Layout,
    /// The maximum size of one value, in bytes.
    limit: u64,
    unread: Bytes,
    /// The start of a value, from earlier pieces.
    begun: Vec<u8>,
    place: Place,
    count: u64,
}

#[derive(Clone, Copy)]
enum Place {
    /// At the start of the body, having seen this many bytes of a byte-order mark.
    Start(usize),
    BeforeArray,
    BeforeFirst,
    BeforeValue,
    InValue(Nesting),
    AfterValue,
    AfterArray,
}

impl Splitter {
    pub(super) fn new(layout: Layout, limit: u64) -> Self {
        Self {
            layout,
            limit,
            unread: Bytes::new(),
            begun: Vec::new(),
            place: Place::Start(0),
            count: 0,
        }
    }

    /// Supplies the next chunk. Call this only after [`next`](Self::next) has returned `None`.
    pub(super) fn feed(&mut self, piece: Bytes) {
        self.unread = piece;
    }

    /// The next complete value, or `None` if more input is needed.
    pub(super) fn next(&mut self) -> Result<Option<Bytes>, HttpError> {
        use Place::*;
        while let Some(&byte) = self.unread.first() {
            let is_array = self.layout == Layout::Array;
            let (place, used) = match (self.place, byte) {
                (InValue(nesting), _) => return self.rest_of_value(nesting),
                (Start(seen), _) if BYTE_ORDER_MARK.get(seen) == Some(&byte) => {
                    (Start(seen + 1), 1)
                }
                (Start(1 | 2), _) => return Err(self.expected("UTF-8")),
                (Start(_), _) if is_array => (BeforeArray, 0),
                (Start(_), _) => (BeforeValue, 0),
                (place, b' ' | b'\t' | b'\r' | b'\n') => (place, 1),
                (BeforeArray, b'[') => (BeforeFirst, 1),
                (BeforeArray, _) => {
                    let array = "an array; JSON lines need the Content-Type application/x-ndjson";
                    return Err(self.expected(array));
                }
                (BeforeFirst | AfterValue, b']') => (AfterArray, 1),
                (BeforeFirst | BeforeValue, b',' | b']' | b'}') if is_array => {
                    return Err(self.expected("a value"));
                }
                (BeforeFirst | BeforeValue, _) => (InValue(Nesting::default()), 0),
                (AfterValue, b',') => (BeforeValue, 1),
                (AfterValue, _) => return Err(self.expected("`,` or `]`")),
                (AfterArray, _) => return Err(self.expected("nothing after the array")),
            };
            self.place = place;
            self.unread.advance(used);
        }
        Ok(None)
    }

    /// Called at the end of the body. Returns the last line if it had no line break.
    pub(super) fn finish(&mut self) -> Result<Option<Bytes>, HttpError> {
        match (self.layout, self.place) {
            (_, Place::Start(1 | 2)) => Err(self.expected("UTF-8")),
            (Layout::Lines, Place::InValue(_)) => Ok(Some(std::mem::take(&mut self.begun).into())),
            (Layout::Lines, _) | (_, Place::AfterArray) => Ok(None),
            (_, Place::Start(_) | Place::BeforeArray) => Err(empty_body("a JSON array")),
            _ => Err(self.expected("the rest of the array, but the body has ended")),
        }
    }

    fn rest_of_value(&mut self, mut nesting: Nesting) -> Result<Option<Bytes>, HttpError> {
        let (end, after) = match self.layout {
            Layout::Array => (nesting.end_in(&self.unread), Place::AfterValue),
            Layout::Lines => {
                let end = self.unread.iter().position(|&byte| byte == b'\n');
                (end, Place::BeforeValue)
            }
        };
        let piece = self.unread.split_to(end.unwrap_or(self.unread.len()));
        if (self.begun.len() + piece.len()) as u64 > self.limit {
            return Err(self.too_large());
        }
        if end.is_none() {
            self.begun.extend_from_slice(&piece);
            self.place = Place::InValue(nesting);
            return Ok(None);
        }
        (self.place, self.count) = (after, self.count + 1);
        if self.begun.is_empty() {
            return Ok(Some(piece));
        }
        self.begun.extend_from_slice(&piece);
        Ok(Some(std::mem::take(&mut self.begun).into()))
    }

    #[cold]
    fn expected(&self, what: &str) -> HttpError {
        let after = match self.count.checked_sub(1) {
            Some(last) => format!(" after `[{last}]`"),
            None => String::new(),
        };
        HttpError::bad_request(format!(
            "the body is not valid JSON{after}: expected {what}"
        ))
    }

    #[cold]
    fn too_large(&self) -> HttpError {
        let Self { count, limit, .. } = self;
        let detail = format!("the value `[{count}]` is larger than the limit of {limit} bytes");
        HttpError::past_limit(StatusCode::PAYLOAD_TOO_LARGE, "entity_size", detail)
    }
}

/// The scanner's state inside one element of an array.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    is_quoted: bool,
    is_escaped: bool,
}

impl Nesting {
    /// How many of `bytes` belong to the element, if it ends in them.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'\\' if self.is_quoted => self.is_escaped = true,
                b'"' if self.is_quoted && self.depth == 0 => return Some(at + 1),
                b'"' => self.is_quoted = !self.is_quoted,
                _ if self.is_quoted => {}
                b'[' | b'{' => self.depth += 1,
                // A number or a literal such as `true` ends only at the next delimiter.
                b']' | b'}' | b',' | b' ' | b'\t' | b'\r' | b'\n' if self.depth == 0 => {
                    return Some(at);
                }
                b']' | b'}' if self.depth == 1 => return Some(at + 1),
                b']' | b'}' => self.depth -= 1,
                _ => {}
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::Value;

    use super::*;

    fn values(layout: Layout, body: &str, piece: usize) -> Option<Vec<Value>> {
        let (mut splitter, mut texts) = (Splitter::new(layout, u64::MAX), Vec::new());
        for piece in body.as_bytes().chunks(piece) {
            splitter.feed(Bytes::copy_from_slice(piece));
            while let Some(text) = splitter.next().ok()? {
                texts.push(text);
            }
        }
        texts.extend(splitter.finish().ok()?);
        let parse = |text: &Bytes| serde_json::from_slice(text).ok();
        texts.iter().map(parse).collect()
    }

    fn any_value() -> impl Strategy<Value = Value> {
        let text = || r#"[\[\]{}",\\ \né]{0,6}"#;
        let leaf = prop_oneof![
            Just(Value::Null),
            any::<i32>().prop_map(Value::from),
            text().prop_map(Value::from),
        ];
        leaf.prop_recursive(3, 12, 3, move |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
                prop::collection::vec((text(), inner), 0..3).prop_map(Value::from_iter),
            ]
        })
    }

    proptest! {
        #[test]
        fn values_come_back_however_the_body_is_cut(
            sent in prop::collection::vec(any_value(), 0..5),
            piece in 1..40_usize,
        ) {
            let array = Value::from(sent.clone());
            let lines: Vec<String> = sent.iter().map(Value::to_string).collect();
            for (layout, body) in [
                (Layout::Array, format!("{array}")),
                (Layout::Array, format!("\u{feff} {array:#}\n")),
                (Layout::Lines, lines.join("\n")),
                (Layout::Lines, format!("\u{feff}{}\n", lines.join("\r\n\r\n"))),
            ] {
                prop_assert_eq!(values(layout, &body, piece), Some(sent.clone()));
            }
        }

        #[test]
        fn a_damaged_array_is_taken_just_as_serde_json_takes_it(
            sent in prop::collection::vec(any_value(), 0..4),
            at in any::<prop::sample::Index>(),
            removed in prop_oneof![0..3_usize, Just(1000)],
            inserted in r#"[\[\]{}",\\ 1]{0,2}"#,
            piece in 1..40_usize,
        ) {
            let mut body: Vec<char> = Value::from(sent).to_string().chars().collect();
            let at = at.index(body.len() + 1);
            body.splice(at..body.len().min(at + removed), inserted.chars());
            let body = String::from_iter(body);
            prop_assert_eq!(values(Layout::Array, &body, piece), serde_json::from_str(&body).ok());
        }
    }
}
