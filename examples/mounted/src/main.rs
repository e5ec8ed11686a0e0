//! An axum application with routes, state and a layer of its own, and jaxrs mounted at /api.
//!
//! ```sh
//! cargo run -p example-mounted
//! curl -i localhost:3000/api/notes --json '{"text": "buy milk"}'
//! curl localhost:3000/stats
//! ```

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::Router;
use axum::extract::State;
use axum::http::{HeaderValue, header};
use axum::routing;
use jaxrs::ApplicationBuilder;
use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};
use tower_http::set_header::SetResponseHeaderLayer;

#[derive(Clone, Deserialize, Serialize)]
struct Note {
    text: String,
}

#[derive(Clone, Default)]
struct AppState(Arc<Mutex<Vec<Note>>>);

impl AppState {
    fn notes(&self) -> MutexGuard<'_, Vec<Note>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn stats(State(state): State<AppState>) -> String {
    format!("{} notes", state.notes().len())
}

#[jaxrs::path("/notes")]
struct Notes;

#[resource]
impl Notes {
    #[get]
    fn list(&self, #[context] State(state): State<AppState>) -> Vec<Note> {
        state.notes().clone()
    }

    #[post]
    #[status(201)]
    fn add(&self, #[context] State(state): State<AppState>, note: Note) -> Response<Note> {
        let mut notes = state.notes();
        notes.push(note.clone());
        Response::created(Self::uri().show(notes.len() - 1)).entity(note)
    }

    #[get("{id}")]
    fn show(
        &self,
        #[context] State(state): State<AppState>,
        #[path_param] id: usize,
    ) -> Option<Note> {
        state.notes().get(id).cloned()
    }
}

fn api() -> ApplicationBuilder {
    Application::builder().resource::<Notes>()
}

fn router(api: Application) -> Router {
    let no_sniffing = SetResponseHeaderLayer::overriding(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    Router::new()
        .route("/", routing::get(async || "see /stats and /api/notes"))
        .route("/stats", routing::get(stats))
        .mount("/api", api)
        .layer(no_sniffing)
        .with_state(AppState::default())
}

#[tokio::main]
async fn main() -> jaxrs::Result<()> {
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:3000".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, router(api().build()?)).await?)
}

#[cfg(test)]
mod tests;
