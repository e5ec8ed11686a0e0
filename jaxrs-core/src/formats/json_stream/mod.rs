//! Reads and writes a stream of values, as a JSON array or as JSON lines.

mod split;

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::Stream;
use http::StatusCode;
use jaxrs_syntax::MediaType;

use self::split::Splitter;
use super::json_depth::is_deeper_than;
use super::too_deep;
use crate::body::{BodyInput, copy_stream};
use crate::entity::{JsonText, JsonTexts};
use crate::workers::{MessageBodyReader, MessageBodyWriter, ReaderContext, WriterContext};
use crate::{Error, HttpError};

pub(super) const NAME: &str = "JSON streams";

pub(super) const TYPES: &[&str] = &[
    "application/json",
    "application/x-ndjson",
    "application/jsonl",
    "*/*+json",
];

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Array,
    Lines,
}

impl Layout {
    fn of(media_type: &MediaType) -> Self {
        match media_type.subtype() {
            "x-ndjson" | "jsonl" => Self::Lines,
            _ => Self::Array,
        }
    }
}

fn other_charset(media_type: &MediaType) -> Option<String> {
    let charset = media_type.charset()?;
    let is_utf8 = ["utf-8", "utf8"].map(|name| charset.eq_ignore_ascii_case(name));
    (!is_utf8.contains(&true)).then(|| charset.into_owned())
}

pub(super) struct JsonStreamReader;

impl MessageBodyReader for JsonStreamReader {
    type Entity = JsonTexts;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<JsonTexts, Error> {
        if let Some(charset) = other_charset(cx.media_type()) {
            let detail = format!("a stream of JSON values must be in UTF-8, and not in {charset}");
            return Err(HttpError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail).into());
        }
        // Ignore the method's `#[body_limit]`: allowing a long stream must not allow one huge
        // value.
        let splitter = Splitter::new(Layout::of(cx.media_type()), cx.limits().entity_size);
        let nesting = cx.limits().nesting;
        let texts = Texts {
            input: Some(cx.take_input()),
            splitter,
        };
        Ok(JsonTexts::from_items(texts, move |text| {
            let text = text?;
            match is_deeper_than(&text, nesting) {
                true => Err(too_deep("JSON", nesting).into()),
                false => Ok(JsonText(text)),
            }
        }))
    }
}

struct Texts {
    /// `None` after the end or an error.
    input: Option<BodyInput>,
    splitter: Splitter,
}

impl Texts {
    fn poll_text(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Bytes>, Error>> {
        while let Some(input) = &mut self.input {
            if let Some(text) = self.splitter.next()? {
                return Poll::Ready(Ok(Some(text)));
            }
            match ready!(Pin::new(input).poll_next(cx)).transpose()? {
                Some(chunk) => self.splitter.feed(chunk),
                None => {
                    self.input = None;
                    return Poll::Ready(Ok(self.splitter.finish()?));
                }
            }
        }
        Poll::Ready(Ok(None))
    }
}

impl Stream for Texts {
    type Item = Result<Bytes, Error>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let text = ready!(self.poll_text(cx));
        if text.is_err() {
            self.input = None;
        }
        Poll::Ready(text.transpose())
    }
}

pub(super) struct JsonStreamWriter;

impl MessageBodyWriter for JsonStreamWriter {
    type Entity = JsonTexts;

    async fn write_to(
        &self,
        mut texts: JsonTexts,
        cx: &mut WriterContext<'_>,
    ) -> Result<(), Error> {
        if other_charset(cx.media_type()).is_some() {
            cx.set_media_type(cx.media_type().with_parameter("charset", "utf-8")?);
        }
        let (layout, mut is_first) = (Layout::of(cx.media_type()), true);
        // Send `[` only with the first value, so that an earlier failure can still become an error
        // response.
        let next = |task: &mut Context<'_>| {
            let text = Pin::new(&mut texts).poll_next(task);
            text.map_ok(|JsonText(text)| match layout {
                Layout::Array if std::mem::take(&mut is_first) => [b"[", &*text].concat().into(),
                Layout::Array => [b",", &*text].concat().into(),
                Layout::Lines => line(&text),
            })
        };
        let copied = copy_stream(next, cx.output()).await;
        let output = cx.output();
        match (copied, layout) {
            (Ok(()), Layout::Array) => Ok(output.send(if is_first { "[]" } else { "]" }).await?),
            (Err(error), Layout::Lines) if output.is_committed() => {
                // End with an invalid line. Once saved to a file or piped, complete lines would
                // look like the complete stream. An array needs no such mark, since it lacks its
                // `]`.
                output.send("{").await.ok();
                Err(error)
            }
            (copied, _) => copied,
        }
    }
}

/// Formats one JSON line. A `RawValue` may contain line breaks; in JSON those can only be white
/// space, so they become spaces.
fn line(text: &[u8]) -> Bytes {
    let flat = |&byte: &u8| match byte {
        b'\n' | b'\r' => b' ',
        byte => byte,
    };
    text.iter().map(flat).chain([b'\n']).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_value_that_holds_line_breaks_takes_one_line() {
        assert_eq!(
            super::line(b"{\r\n\"a\": \"\\n\"\n}"),
            "{  \"a\": \"\\n\" }\n"
        );
    }
}
