//! Built-in readers and writers, beside an application's own.

use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::errors::Conflict;
use crate::print::{essence, hex, list, opt, text};

/// As in Java, a member that the JSON leaves out or gives as null is zero or null.
#[derive(Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Note {
    id: Option<i32>,
    title: Option<String>,
    tags: Option<Vec<Option<String>>>,
}

impl Note {
    pub(crate) fn new(id: i32, title: String) -> Self {
        Self {
            id: Some(id),
            title: Some(title),
            tags: Some(Vec::new()),
        }
    }
}

/// Only the three providers below read and write it.
pub(crate) struct Table(Vec<Vec<String>>);

impl Table {
    fn join(&self, cell: &str, end: &str) -> String {
        self.0.iter().map(|row| row.join(cell) + end).collect()
    }
}

/// Lines of comma-separated cells, without quoting. Ragged rows are a 422, and a `!` a conflict.
#[provider]
#[consumes("text/csv")]
struct CsvReader;

impl MessageBodyReader for CsvReader {
    type Entity = Table;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Table> {
        let bytes = cx.input().bytes().await?;
        let body = String::from_utf8_lossy(&bytes)
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        if body.contains('!') {
            return Err(Conflict::new("reader").into());
        }
        let rows: Vec<Vec<String>> = body
            .lines()
            .map(|line| line.split(',').map(String::from).collect())
            .collect();
        if rows.iter().any(|row| row.len() != rows[0].len()) {
            return Err(HttpError::from(text(StatusCode::UNPROCESSABLE_ENTITY, "ragged")).into());
        }
        Ok(Table(rows))
    }
}

/// Sets a header of its own. A `?` is a conflict, raised before anything is written.
#[provider]
#[produces("text/csv")]
struct CsvWriter;

impl MessageBodyWriter for CsvWriter {
    type Entity = Table;

    async fn write_to(&self, table: Table, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        let body = table.join(",", "\n");
        if body.contains('?') {
            return Err(Conflict::new("writer").into());
        }
        cx.headers_mut().insert("x-rows", table.0.len().into());
        Ok(cx.output().send(body).await?)
    }
}

#[provider]
#[produces("text/*")]
struct TextTableWriter;

impl MessageBodyWriter for TextTableWriter {
    type Entity = Table;

    async fn write_to(&self, table: Table, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(table.join("|", ";")).await?)
    }
}

/// Takes over from the built-in text writer for one media type.
#[provider]
#[produces("text/x-shout")]
struct ShoutWriter;

impl MessageBodyWriter for ShoutWriter {
    type Entity = String;

    async fn write_to(&self, text: String, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(text.to_uppercase() + "!").await?)
    }
}

#[jaxrs::path("entities")]
struct Entities;

#[resource]
impl Entities {
    #[post("text")]
    #[produces("text/plain", "text/x-shout;qs=0.5")]
    fn echo(&self, body: String) -> String {
        format!("<{body}>")
    }

    #[post("bytes")]
    #[produces("application/octet-stream")]
    fn bytes(&self, body: Vec<u8>) -> Vec<u8> {
        body
    }

    #[post("number")]
    #[consumes("text/plain")]
    #[produces("text/plain")]
    fn twice(&self, n: i32) -> i64 {
        2 * i64::from(n)
    }

    #[post("flag")]
    #[consumes("text/plain")]
    #[produces("text/plain")]
    fn not(&self, flag: bool) -> bool {
        !flag
    }

    #[post("describe")]
    #[produces("text/plain")]
    fn describe(
        &self,
        #[context] request: &RequestContext,
        body: Vec<u8>,
    ) -> Result<String, HttpError> {
        let sent = request.media_type()?;
        let version = opt(sent.as_ref().and_then(|sent| sent.parameter("v")));
        Ok(format!(
            "type={};v={version};hex={}",
            essence(sent.as_ref()),
            hex(&body)
        ))
    }

    #[post("note")]
    #[produces("application/json", "application/vnd.example.note+json;qs=0.5")]
    fn note(&self, note: Note) -> Note {
        Note {
            id: Some(note.id.unwrap_or(0).wrapping_add(1)),
            ..note
        }
    }

    #[post("notes")]
    #[consumes("application/json")]
    #[produces("text/plain")]
    fn titles(&self, notes: Vec<Note>) -> String {
        list(
            notes
                .into_iter()
                .map(|note| note.title.unwrap_or("null".into())),
        )
    }

    #[get("notes")]
    #[produces("application/json")]
    fn notes(&self, #[query_param("title")] titles: Vec<String>) -> Vec<Note> {
        titles
            .into_iter()
            .map(|title| Note::new(0, title))
            .collect()
    }

    #[post("table")]
    #[produces("text/csv", "text/plain;qs=0.5", "image/png;qs=0.1")]
    fn table(&self, table: Table) -> Response {
        Response::ok(Entity::custom(table))
    }

    /// It declares no types, so the writers for `Table` decide what is on offer.
    #[get("table")]
    fn row(&self, #[query_param("cell")] cells: Vec<String>) -> Table {
        Table(vec![cells])
    }
}
