//! The API of a notes service, declared once as traits. `example-notes-server` implements them and
//! `example-notes-cli` calls them. This crate depends on neither.
//!
//! ```text
//! cargo run -p example-notes-server
//! cargo run -p example-notes-cli -- add "buy milk"
//! cargo run -p example-notes-cli -- list
//! cargo run -p example-notes-cli -- openapi
//! ```

use jaxrs::openapi::OpenApi;
use jaxrs::prelude::*;
use jaxrs::sse::EventStream;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Short texts, each with its comments.
#[jaxrs::api]
#[path("/notes")]
pub trait Notes {
    /// Lists the notes, oldest first.
    #[get]
    async fn list(&self, #[bean_param] filter: Filter) -> Vec<Note>;

    /// Adds a note.
    #[post]
    #[status(201)]
    #[consumes("text/plain")]
    async fn add(&self, #[context] author: &Author, text: &str) -> Result<Note, EmptyText>;

    /// Finds a note.
    #[get("{id}")]
    async fn find(&self, #[path_param] id: usize) -> Option<Note>;

    /// Sends each new note as an event.
    #[get("events")]
    fn watch(&self) -> EventStream;

    /// The comments on a note.
    #[path("{id}/comments")]
    fn comments(&self, #[path_param] id: usize) -> Option<impl Comments>;
}

/// The comments on one note.
#[jaxrs::api]
pub trait Comments {
    /// Lists the comments, oldest first.
    #[get]
    async fn list(&self) -> Vec<String>;

    /// Adds a comment.
    #[post]
    #[consumes("text/plain")]
    async fn add(&self, text: &str) -> Result<(), EmptyText>;
}

/// A short text.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Note {
    /// The note's number, counted from 0.
    pub id: usize,
    /// Who added the note.
    pub author: String,
    /// The note's text.
    pub text: String,
    /// The URI of the note's comments.
    pub comments: Ref<CommentsServer>,
}

/// Which notes to list.
#[derive(Debug, BeanParam)]
pub struct Filter {
    /// Lists only the notes that contain this text.
    #[query_param]
    pub containing: Option<String>,
    /// The maximum number of notes to list.
    #[query_param(default = 20, max = 100)]
    pub limit: usize,
}

/// The author that a request names in its X-Author header. The server makes this value for each
/// request, so the client's `add` has no such argument.
#[derive(Debug)]
pub struct Author(pub String);

#[jaxrs::request_scoped]
impl Author {
    fn create(#[header_param("X-Author", default = "anonymous")] name: String) -> Self {
        Self(name)
    }
}

/// The error for a note or a comment whose text is blank.
#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("the text is empty")]
#[status(422)]
pub struct EmptyText;

/// The OpenAPI document's title and version, shared by the server and the CLI.
pub fn openapi() -> OpenApi {
    OpenApi::new("Notes", "1.0")
}
