//! Moving an axum app to jaxrs one route at a time. The router, its state, its middleware and its
//! fallback stay as they are, and one test holds every step to the same responses.
//!
//! 1. All routes are axum's.
//! 2. `GET /notes/{id}` has moved. `DELETE` on the same path has not.
//! 3. All routes have moved.
//!
//! ```sh
//! STEP=2 cargo run -p example-cookbook from_axum
//! curl -i localhost:3000/notes -H 'X-User: ada' --json '{"text": "buy milk"}'
//! curl -i localhost:3000/notes/1 -H 'X-User: ada'
//! ```
//!
//! Some errors change when a route moves, as the last test shows. The manual's page "Coming from
//! axum" lists the differences. While axum and jaxrs share a path, its Allow header lists only
//! jaxrs's verbs. The notes are kept in memory, and X-User stands in for real authentication.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use axum::extract::{Path, Request, State};
use axum::middleware::{self, Next};
use axum::{Extension, Json, Router, routing};
use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};
use tokio::net::TcpListener;

// What the app already has, and keeps.

#[derive(Deserialize)]
struct NewNote {
    text: String,
}

#[derive(Clone, Serialize)]
struct Note {
    id: u64,
    author: String,
    text: String,
}

#[derive(Clone)]
struct User(String);

#[derive(Clone, Default)]
struct AppState {
    last_id: Arc<AtomicU64>,
    notes: Arc<Mutex<BTreeMap<u64, Note>>>,
}

impl AppState {
    fn add(&self, User(author): User, NewNote { text }: NewNote) -> Note {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let note = Note { id, author, text };
        self.notes.lock().unwrap().insert(id, note.clone());
        note
    }

    fn find(&self, id: u64) -> Option<Note> {
        self.notes.lock().unwrap().get(&id).cloned()
    }

    fn remove(&self, id: u64) -> Option<()> {
        self.notes.lock().unwrap().remove(&id).map(drop)
    }
}

async fn require_user(
    mut request: Request,
    next: Next,
) -> axum::response::Result<axum::response::Response> {
    let name = request
        .headers()
        .get("x-user")
        .and_then(|name| name.to_str().ok());
    let user = User(name.ok_or(StatusCode::FORBIDDEN)?.to_owned());
    request.extensions_mut().insert(user);
    Ok(next.run(request).await)
}

// The axum handlers. Delete each when its route has moved.

async fn add(
    State(state): State<AppState>,
    Extension(user): Extension<User>,
    Json(new): Json<NewNote>,
) -> (StatusCode, Json<Note>) {
    (StatusCode::CREATED, Json(state.add(user, new)))
}

async fn find(
    State(state): State<AppState>,
    Path(id): Path<u64>,
) -> Result<Json<Note>, StatusCode> {
    state.find(id).map(Json).ok_or(StatusCode::NOT_FOUND)
}

async fn remove(State(state): State<AppState>, Path(id): Path<u64>) -> StatusCode {
    state
        .remove(id)
        .map_or(StatusCode::NOT_FOUND, |()| StatusCode::NO_CONTENT)
}

// The same routes in jaxrs. There are two resources only so that the steps can be shown side by
// side: in your app, add each method to one resource.

#[jaxrs::path("/notes")]
struct NoteReads;

#[resource]
impl NoteReads {
    #[get("{id}")]
    fn find(
        &self,
        #[context] State(state): State<AppState>,
        #[path_param] id: u64,
    ) -> Option<Note> {
        state.find(id)
    }
}

#[jaxrs::path("/notes")]
struct NoteWrites;

#[resource]
impl NoteWrites {
    #[post]
    #[status(201)]
    fn add(
        &self,
        #[context] State(state): State<AppState>,
        #[context] Extension(user): Extension<User>,
        new: NewNote,
    ) -> Note {
        state.add(user, new)
    }

    #[delete("{id}")]
    fn remove(
        &self,
        #[context] State(state): State<AppState>,
        #[path_param] id: u64,
    ) -> Option<()> {
        state.remove(id)
    }
}

fn app(step: u8) -> jaxrs::Result<Router> {
    let reads = Application::builder().resource::<NoteReads>();
    // Mounted at the root, jaxrs takes only the paths that its resources declare.
    let routes = match step {
        1 => Router::new()
            .route("/notes", routing::post(add))
            .route("/notes/{id}", routing::get(find).delete(remove)),
        2 => Router::new()
            .route("/notes", routing::post(add))
            .route("/notes/{id}", routing::delete(remove))
            .mount("/", reads.build()?),
        3 => Router::new().mount("/", reads.resource::<NoteWrites>().build()?),
        _ => return Err(format!("there is no step {step}: choose 1, 2 or 3").into()),
    };
    Ok(routes
        // The layer is added after the mount, so it covers jaxrs's routes too.
        .route_layer(middleware::from_fn(require_user))
        .fallback(async || (StatusCode::NOT_FOUND, "no such page"))
        .with_state(AppState::default()))
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let step = std::env::var("STEP")
        .ok()
        .and_then(|step| step.parse().ok());
    let app = app(step.ok_or("set STEP to 1, 2 or 3")?)?;
    Ok(jaxrs::serve(listener, app).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::Client;
    use serde_json::{Value, json};

    use super::*;

    #[tokio::test]
    async fn every_step_answers_alike() -> jaxrs::Result<()> {
        for step in 1..=3 {
            let client = Client::builder().service(app(step)?).build()?;
            let notes = client.target("/notes").header("x-user", "ada");
            let note = notes.clone().segment(1);
            let expected = json!({"id": 1, "author": "ada", "text": "buy milk"});

            let created = notes
                .post(Entity::serde(json!({"text": "buy milk"})))
                .await?;
            assert_eq!(created.status(), 201, "step {step}");
            assert_eq!(created.read::<Value>().await?, expected);
            assert_eq!(note.get().await?.read::<Value>().await?, expected);

            let anonymous = client.target("/notes/1");
            assert_eq!(anonymous.get().await?.status(), 403, "step {step}");
            assert_eq!(anonymous.delete().await?.status(), 403, "step {step}");

            assert_eq!(note.put("").await?.status(), 405, "step {step}");
            assert_eq!(note.delete().await?.status(), 204, "step {step}");
            assert_eq!(note.delete().await?.status(), 404, "step {step}");
            assert_eq!(note.get().await?.status(), 404, "step {step}");

            let unknown = client.target("/elsewhere").get().await?.any_status();
            assert_eq!(unknown.read::<String>().await?, "no such page");
        }
        Ok(())
    }

    #[tokio::test]
    async fn the_statuses_for_bad_input_change_as_routes_move() -> jaxrs::Result<()> {
        for (step, bad_id, bad_json) in [(1, 400, 422), (2, 404, 422), (3, 404, 400)] {
            let client = Client::builder().service(app(step)?).build()?;
            let notes = client.target("/notes").header("x-user", "ada");
            let refused = notes.post(Entity::serde(json!({"text": 5}))).await?;
            assert_eq!(refused.status(), bad_json, "step {step}");
            assert_eq!(
                notes.segment("x").get().await?.status(),
                bad_id,
                "step {step}"
            );
        }
        Ok(())
    }
}
