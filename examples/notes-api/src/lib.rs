//! The contract of a notes service. `example-notes-server` implements it and `example-notes-cli`
//! calls it; this crate knows neither.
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
    /// Its number, from 0.
    pub id: usize,
    /// Who added it.
    pub author: String,
    /// What it says.
    pub text: String,
    /// Where its comments are.
    pub comments: Ref<CommentsServer>,
}

/// Which notes to list.
#[derive(Debug, BeanParam)]
pub struct Filter {
    /// A text that they contain.
    #[query_param]
    pub containing: Option<String>,
    /// The most that are wanted.
    #[query_param(default = 20, max = 100)]
    pub limit: usize,
}

/// Who a request says it is from. Only the server has this, so the client's `add` lacks it.
#[derive(Debug)]
pub struct Author(pub String);

#[jaxrs::request_scoped]
impl Author {
    fn create(#[header_param("X-Author", default = "anonymous")] name: String) -> Self {
        Self(name)
    }
}

/// A note or a comment has nothing in it.
#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("the text is empty")]
#[status(422)]
pub struct EmptyText;

/// The title and version of the document.
pub fn openapi() -> OpenApi {
    OpenApi::new("Notes", "1.0")
}
