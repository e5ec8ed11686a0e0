//! An incremental parser for event streams (HTML §9.2.6). It accepts chunks of any size.

use std::mem::take;
use std::time::Duration;

use bytes::{Buf, Bytes};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fields {
    pub(super) name: Option<String>,
    pub(super) id: Option<String>,
    pub(super) data: String,
    pub(super) retry: Option<Duration>,
}

#[derive(Debug, PartialEq)]
pub(super) struct TooLarge;

#[derive(Default)]
pub(super) struct Parser {
    /// The id of the last complete event, from which a new connection resumes.
    pub(super) last_id: Option<String>,
    pub(super) retry: Option<Duration>,
    unread: Bytes,
    line: Vec<u8>,
    follows_cr: bool,
    has_begun: bool,
    name: Option<String>,
    id: Option<String>,
    data: String,
    own_retry: Option<Duration>,
}

impl Parser {
    pub(super) fn resuming(last_id: Option<String>) -> Self {
        Self {
            id: last_id.clone(),
            last_id,
            ..Self::default()
        }
    }

    /// Forgets the event that a lost connection left unfinished.
    pub(super) fn restart(&mut self) {
        *self = Self {
            retry: self.retry,
            ..Self::resuming(self.last_id.take())
        };
    }

    /// Supplies more input. Call this only after [`next`](Self::next) has returned `None`.
    pub(super) fn feed(&mut self, bytes: Bytes) {
        self.unread = bytes;
    }

    pub(super) fn next(&mut self, limit: u64) -> Result<Option<Fields>, TooLarge> {
        while let Some(&first) = self.unread.first() {
            if take(&mut self.follows_cr) && first == b'\n' {
                self.unread.advance(1);
                continue;
            }
            let end = (self.unread.iter()).position(|byte| matches!(byte, b'\r' | b'\n'));
            let text = self.unread.split_to(end.unwrap_or(self.unread.len()));
            if (self.data.len() + self.line.len() + text.len()) as u64 > limit {
                return Err(TooLarge);
            }
            self.line.extend_from_slice(&text);
            if end.is_some() {
                self.follows_cr = self.unread.get_u8() == b'\r';
                if let Some(event) = self.end_line() {
                    return Ok(Some(event));
                }
            }
        }
        Ok(None)
    }

    fn end_line(&mut self) -> Option<Fields> {
        let bytes = take(&mut self.line);
        let text = String::from_utf8_lossy(&bytes);
        let after_bom = text.strip_prefix('\u{FEFF}').filter(|_| !self.has_begun);
        let line = after_bom.unwrap_or(&text);
        self.has_begun = true;
        if line.is_empty() {
            return self.end_event();
        }
        let (field, value) = line.split_once(':').unwrap_or((line, ""));
        let value = value.strip_prefix(' ').unwrap_or(value);
        let non_empty = || (!value.is_empty()).then(|| value.to_owned());
        match field {
            "data" => self.data.extend([value, "\n"]),
            "event" => self.name = non_empty(),
            "id" if !value.contains('\0') => self.id = non_empty(),
            "retry" if value.bytes().all(|byte| byte.is_ascii_digit()) => {
                if let Ok(delay) = value.parse().map(Duration::from_millis) {
                    (self.retry, self.own_retry) = (Some(delay), Some(delay));
                }
            }
            _ => {}
        }
        None
    }

    fn end_event(&mut self) -> Option<Fields> {
        self.last_id.clone_from(&self.id);
        let (name, mut data) = (self.name.take(), take(&mut self.data));
        let retry = self.own_retry.take();
        // Remove the last line break. An event without a `data` line is not dispatched.
        data.pop()?;
        let id = self.id.clone();
        Some(Fields {
            name,
            id,
            data,
            retry,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse<'a>(parser: &mut Parser, pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<Fields> {
        let mut events = Vec::new();
        for piece in pieces {
            parser.feed(Bytes::copy_from_slice(piece));
            events.extend(std::iter::from_fn(|| parser.next(100).unwrap()));
        }
        events
    }

    fn event(name: Option<&str>, id: Option<&str>, data: &str) -> Fields {
        Fields {
            name: name.map(Into::into),
            id: id.map(Into::into),
            data: data.into(),
            retry: None,
        }
    }

    #[test]
    fn events_do_not_depend_on_where_the_pieces_end() {
        let stream = "\u{FEFF}data: a\r\ndata\rdata:  é\n\n: comment\n\nevent: e\nid: 1\ndata:\r\n\r\n\
                      event: lost\n\nid: \0\nother: x\ndata:b:c\r\rid\ndata: d\n\ndata: unfinished\n";
        let expected = [
            event(None, None, "a\n\n é"),
            event(Some("e"), Some("1"), ""),
            event(None, Some("1"), "b:c"),
            event(None, None, "d"),
        ];
        for size in 1..=stream.len() {
            let pieces = stream.as_bytes().chunks(size);
            assert_eq!(parse(&mut Parser::default(), pieces), expected, "{size}");
        }
    }

    #[test]
    fn an_unfinished_event_is_not_resumed_from() {
        let mut parser = Parser::default();
        parse(&mut parser, [&b"id: 1\n\nid: 2\ndata: half"[..]]);
        parser.restart();
        assert_eq!(parser.last_id.as_deref(), Some("1"));
        let events = parse(&mut parser, [&b"data: whole\n\n"[..]]);
        assert_eq!(events, [event(None, Some("1"), "whole")]);
    }

    #[test]
    fn only_digits_set_the_delay() {
        let mut parser = Parser::default();
        let lines = b"retry: 250\nretry: +1\nretry: 1s\nretry:\nretry: 99999999999999999999999\n";
        parse(&mut parser, [&lines[..]]);
        assert_eq!(parser.retry, Some(Duration::from_millis(250)));
    }

    #[test]
    fn neither_a_line_nor_an_event_outgrows_the_limit() {
        for stream in [":".repeat(101), "data: 0123456789\n".repeat(10)] {
            let mut parser = Parser::default();
            parser.feed(stream.into());
            assert_eq!(parser.next(100), Err(TooLarge));
        }
    }
}
