//! Where the TCK expects one thing, and jaxrs does another on purpose. See `docs/jersey.md`.

use jaxrs::prelude::*;
use jaxrs::uri::UriBuilder;

use crate::support::{call, get, post};

#[derive(serde::Deserialize, serde::Serialize)]
struct User {
    id: String,
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post("search")]
    fn search(&self, example: User) -> String {
        example.id
    }

    #[get("{id}")]
    fn find(&self, #[path_param] id: String) -> User {
        User { id }
    }
}

#[provider]
#[produces("text/csv")]
struct UserCsv;

impl MessageBodyWriter for UserCsv {
    type Entity = User;

    async fn write_to(&self, user: User, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(user.id).await?)
    }
}

#[provider]
#[consumes("*/*")]
struct AnyUser;

impl MessageBodyReader for AnyUser {
    type Entity = User;

    async fn read_from(&self, _: &mut ReaderContext<'_>) -> jaxrs::Result<User> {
        let id = "from the user's reader".to_owned();
        Ok(User { id })
    }
}

fn app() -> Application {
    let builder = Application::builder().resource::<Users>();
    builder
        .provider::<UserCsv>()
        .provider::<AnyUser>()
        .build()
        .unwrap()
}

#[tokio::test]
async fn the_template_is_chosen_before_the_verb() {
    let reply = call("GET", "/users/search").on(&app()).await;
    assert_eq!(
        (reply.status, reply.header("allow").as_str()),
        (405, "OPTIONS, POST")
    );
}

#[tokio::test]
async fn a_serde_type_stays_json_beside_a_writer_for_another_type() {
    let accepting = async |accept| get("/users/7").header("accept", accept).on(&app()).await;
    assert_eq!(accepting("*/*").await.ok(), r#"{"id":"7"}"#);
    assert_eq!(accepting("text/csv").await.ok(), "7");
}

#[tokio::test]
async fn a_users_wildcard_reader_outranks_a_built_in_one() {
    let reply = post("/users/search", "application/json", r#"{"id":"7"}"#)
        .on(&app())
        .await;
    assert_eq!(reply.ok(), "from the user's reader");
}

#[test]
fn a_path_is_never_an_absolute_uri() {
    let uri = UriBuilder::new()
        .path("http://h.example/a")
        .build()
        .unwrap();
    assert_eq!((uri.as_str(), uri.host()), ("./http://h.example/a", None));
}

#[test]
fn an_empty_path_becomes_a_slash_before_a_query() {
    let builder = UriBuilder::from_template("http://h.example").query_param("a", 1);
    assert_eq!(builder.build().unwrap().as_str(), "http://h.example/?a=1");
}
