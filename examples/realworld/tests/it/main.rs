//! Each test has a database of its own: an SQLite file, or else a new database on the PostgreSQL
//! server that TEST_POSTGRES_URL names.

mod articles;
mod users;

use example_realworld::{Db, application};
use jaxrs::client::{Client, Target};
use jaxrs::http::Method;
use jaxrs::openapi::DocumentCheck;
use jaxrs::{ApplicationBuilder, Entity};
use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tempfile::TempDir;

const PASSWORD: &str = "correct horse";

struct Database {
    url: String,
    _folder: TempDir,
}

impl Database {
    async fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let url = match std::env::var("TEST_POSTGRES_URL") {
            Ok(server) => {
                let name = format!("test_{:x}", getrandom::u64().unwrap());
                let mut connection = PgConnection::connect(&server).await.unwrap();
                let create = sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")));
                create.execute(&mut connection).await.unwrap();
                format!("{server}/{name}")
            }
            Err(_) => format!("sqlite://{}/test.db", folder.path().display()),
        };
        Self {
            url,
            _folder: folder,
        }
    }

    async fn builder(&self) -> ApplicationBuilder {
        application(Db::open(&self.url).await.unwrap())
            .await
            .unwrap()
    }

    /// Starts the application. A reply that its OpenAPI document does not allow becomes a 599.
    async fn start(&self) -> Caller {
        Caller::anonymous(self.builder().await.provider::<DocumentCheck>())
    }
}

#[derive(Clone)]
struct Caller {
    client: Client,
    token: Option<String>,
}

impl Caller {
    fn anonymous(builder: ApplicationBuilder) -> Self {
        let client = Client::in_memory(builder.build().unwrap());
        Self {
            client,
            token: None,
        }
    }

    fn with_token(&self, token: &str) -> Self {
        Self {
            client: self.client.clone(),
            token: Some(token.to_owned()),
        }
    }

    fn target(&self, uri: &str) -> Target {
        let target = self.client.target(uri);
        match &self.token {
            Some(token) => target.header("authorization", format!("Token {token}")),
            None => target,
        }
    }

    /// Sends a request such as `GET /tags`, with no body if `body` is null.
    async fn send(&self, request: &str, body: Value) -> (u16, Value) {
        let (method, uri) = request.split_once(' ').unwrap();
        let target = self.target(uri);
        let entity = (!body.is_null()).then(|| Entity::serde(body));
        let reply = target
            .send(method.parse::<Method>().unwrap(), entity)
            .await
            .unwrap();
        let status = reply.status().as_u16();
        let text: String = reply.any_status().read().await.unwrap();
        (status, serde_json::from_str(&text).unwrap_or(text.into()))
    }

    async fn call(&self, request: &str) -> (u16, Value) {
        self.send(request, Value::Null).await
    }

    async fn get(&self, uri: &str) -> Value {
        let (status, body) = self.call(&format!("GET {uri}")).await;
        assert_eq!(status, 200, "{body}");
        body
    }

    async fn register(&self, name: &str) -> Self {
        let user =
            json!({"username": name, "email": format!("{name}@example.com"), "password": PASSWORD});
        let (status, body) = self.send("POST /users", json!({"user": user})).await;
        assert_eq!(status, 201, "{body}");
        self.with_token(body["user"]["token"].as_str().unwrap())
    }

    /// Gives the new article's path.
    async fn publish(&self, title: &str, tags: &[&str]) -> String {
        let article =
            json!({"title": title, "description": "about", "body": "text", "tagList": tags});
        let (status, body) = self
            .send("POST /articles", json!({"article": article}))
            .await;
        assert_eq!(status, 201, "{body}");
        format!("/articles/{}", body["article"]["slug"].as_str().unwrap())
    }
}

fn error(status: u16, field: &str, message: &str) -> (u16, Value) {
    (status, json!({"errors": {field: [message]}}))
}

#[tokio::test]
async fn errors_of_the_framework_have_realworlds_body() {
    let db = Database::new().await;
    let api = db.start().await;
    for (request, body, status, field) in [
        ("GET /nowhere", Value::Null, 404, "body"),
        ("PATCH /tags", Value::Null, 405, "body"),
        ("GET /articles?limit=many", Value::Null, 422, "limit"),
        ("GET /articles?offset=-1", Value::Null, 422, "offset"),
        (
            "POST /users",
            json!({"user": {"username": 7}}),
            422,
            "username",
        ),
        (
            "POST /users",
            json!({"user": {"username": "ada", "password": PASSWORD}}),
            422,
            "email",
        ),
    ] {
        let reply = api.send(request, body).await;
        assert_eq!(reply.0, status, "{request}: {}", reply.1);
        assert!(
            reply.1["errors"][field][0].is_string(),
            "{request}: {}",
            reply.1
        );
    }
}

#[tokio::test]
async fn the_document_has_the_specifications_operations_and_error_body() {
    let db = Database::new().await;
    let document = db.start().await.get("/openapi.json").await;
    let paths = document["paths"].as_object().unwrap();
    let operations = paths.values().map(|path| path.as_object().unwrap().len());
    assert_eq!(operations.sum::<usize>(), 19);

    let publish = &paths["/articles"]["post"];
    assert_eq!(publish["security"], json!([{"Token": []}]));
    let refusal = &publish["responses"]["422"]["content"]["application/json"];
    assert_eq!(refusal["schema"]["$ref"], "#/components/schemas/Errors");
    assert!(publish["responses"].get("400").is_none());
}

#[tokio::test(flavor = "multi_thread")]
async fn processes_that_start_together_share_one_database_and_one_key() {
    let db = Database::new().await;
    let (first, second, third) = tokio::join!(db.start(), db.start(), db.start());
    let token = first.register("ada").await.token.unwrap();
    for other in [second, third] {
        assert_eq!(
            other.with_token(&token).get("/user").await["user"]["username"],
            "ada"
        );
    }
}
