//! Tests the directory through the jaxrs client, both in memory and as a running program.

mod admin;
mod departments;
mod events;
mod memory;
mod program;
mod release;
mod users;

use std::path::PathBuf;

use example_directory::{Db, Settings, builder, with_cors};
use jaxrs::client::{Client, ClientResponse, Target};
use jaxrs::openapi::DocumentCheck;
use jaxrs::{Entity, Problem};
use serde_json::{Value, json};
use tempfile::TempDir;

const TOKEN: &str = "open sesame";

struct Directory {
    client: Client,
    _folder: TempDir,
}

impl Directory {
    async fn new() -> Self {
        Self::with_token(Some(TOKEN)).await
    }

    async fn with_token(token: Option<&str>) -> Self {
        Self::in_folder(TempDir::new().unwrap(), token).await
    }

    async fn in_folder(folder: TempDir, token: Option<&str>) -> Self {
        Self {
            client: client_for(&database_url(&folder), token).await,
            _folder: folder,
        }
    }

    fn at(&self, uri: &str) -> Target {
        self.client.target(uri)
    }

    /// Returns the new resource's URI.
    async fn add(&self, list: &str, name: &str) -> String {
        let response = self.at(list).post(named(name)).await.unwrap();
        assert_eq!(response.status(), 201);
        header(&response, "location")
    }

    async fn read(&self, uri: &str) -> Value {
        self.at(uri).get().await.unwrap().read().await.unwrap()
    }

    async fn join(&self, department: &str, user: &str) -> ClientResponse {
        let body = Entity::serde(json!({ "user": user }));
        self.at(department).post(body).await.unwrap()
    }
}

async fn client_for(database_url: &str, token: Option<&str>) -> Client {
    let db = Db::open(database_url).await.unwrap();
    let settings = Settings {
        admin_token: token.map(str::to_owned),
        ..Settings::default()
    };
    // A reply that the OpenAPI document does not allow becomes a 599.
    let app = builder(db, settings).provider::<DocumentCheck>().build();
    let service = with_cors(app.unwrap());
    let client = Client::builder()
        .service(service)
        .base_uri("http://localhost/");
    client.build().unwrap()
}

fn database_file(folder: &TempDir) -> PathBuf {
    folder.path().join("test.db")
}

fn database_url(folder: &TempDir) -> String {
    format!("sqlite://{}", database_file(folder).display())
}

fn named(name: &str) -> Entity {
    Entity::serde(json!({ "name": name }))
}

#[track_caller]
fn header(response: &ClientResponse, name: &str) -> String {
    response.headers()[name].to_str().unwrap().to_owned()
}

async fn problem(response: ClientResponse) -> (u16, String) {
    let problem: Problem = response.any_status().read().await.unwrap();
    (
        problem.status().as_u16(),
        problem.detail().unwrap().to_owned(),
    )
}
