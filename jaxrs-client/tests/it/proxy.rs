//! `#[jaxrs::client]`.

use std::collections::BTreeSet;
use std::fmt::Display;

use axum::Router;
use axum::extract::Request;
use bytes::Bytes;
use futures_util::stream;
use http::HeaderMap;
use jaxrs::body::StreamingOutput;
use jaxrs::client::{
    Client, ClientError, ClientErrorKind, ClientResponse, EventSource, ResponseStream, Target,
};
use jaxrs::prelude::*;
use jaxrs::sse::Event;

use crate::support::{User, over, user};

#[jaxrs::path("/users")]
struct Users;
struct One(u64);

#[resource]
impl Users {
    #[post]
    fn create(&self, new: User) -> Response<User> {
        Response::created(Users::uri().one(new.id)).entity(new)
    }

    #[get("events")]
    fn events(&self) -> impl futures_util::Stream<Item = Event> {
        stream::iter([Event::text("joined")])
    }

    #[path(r"{id: \d+}")]
    fn one(&self, #[path_param] id: u64) -> Option<One> {
        (id < 10).then_some(One(id))
    }
}

#[resource]
impl One {
    #[get]
    fn show(&self, #[matrix_param(default = "ada")] name: String) -> User {
        user(self.0, &name)
    }

    #[delete]
    fn remove(&self) {}
}

type Answer<T> = Result<T, ClientError>;

#[jaxrs::client]
#[path("/users")]
#[produces("application/json")]
trait UsersApi {
    #[post]
    async fn create(&self, new: &User) -> Answer<Response<User>>;

    #[get("{id}")]
    async fn find(&self, #[path_param] id: u64) -> jaxrs::Result<Option<User>>;

    #[get("{id}")]
    async fn raw(&self, #[path_param] id: u64) -> Answer<ClientResponse>;

    #[get("{id}")]
    async fn streamed(&self, #[path_param] id: u64) -> Answer<ResponseStream>;

    #[get("events")]
    async fn events(&self) -> Answer<EventSource>;

    #[delete("{id}")]
    async fn take(&self, #[path_param] id: u64) -> Answer<Option<User>>;

    #[path("{id}")]
    fn one(&self, #[path_param] id: u64, #[matrix_param] name: Option<&str>) -> OneApiClient;

    #[cfg(any())]
    #[get("never")]
    async fn never(&self) -> Answer<Missing>;

    async fn exists(&self, id: u64) -> jaxrs::Result<bool> {
        Ok(self.find(id).await?.is_some())
    }
}

#[jaxrs::client]
trait OneApi {
    #[get]
    async fn show(&self) -> Answer<User>;

    #[delete]
    async fn remove(&self) -> Answer<Option<()>>;
}

fn users() -> UsersApiClient {
    let app = Application::builder().resource::<Users>().build().unwrap();
    UsersApiClient::new(Client::in_memory(app).target("/"))
}

#[tokio::test]
async fn the_return_type_says_how_to_read() -> jaxrs::Result<()> {
    let users = users();
    let created = users.create(&user(7, "é")).await?;
    assert_eq!(created.status(), StatusCode::CREATED);
    assert_eq!(created.headers()["location"], "http://localhost/users/7");
    assert_eq!(created.entity_ref(), Some(&user(7, "é")));

    assert_eq!(users.find(7).await?, Some(user(7, "ada")));
    assert!(!users.exists(70).await?);
    assert_eq!(users.take(7).await?, None, "a 204 is nothing too");
    assert_eq!(users.raw(70).await?.status(), StatusCode::NOT_FOUND);
    assert!(
        users
            .streamed(7)
            .await?
            .chunk()
            .await?
            .unwrap()
            .starts_with(b"{")
    );
    assert_eq!(
        users.events().await?.event().await?.unwrap().data(),
        "joined"
    );
    Ok(())
}

#[tokio::test]
async fn a_locator_leads_to_another_proxy() -> jaxrs::Result<()> {
    let (known, unknown) = (users().one(7, Some("a;b")), users().one(70, None));
    assert_eq!(known.show().await?, user(7, "a;b"));
    assert_eq!(
        unknown.show().await.unwrap_err().status(),
        Some(StatusCode::NOT_FOUND)
    );
    assert_eq!(
        (known.remove().await?, unknown.remove().await?),
        (Some(()), None)
    );
    Ok(())
}

#[tokio::test]
async fn code_that_is_generic_over_the_trait_can_spawn_and_be_given_a_fake() -> jaxrs::Result<()> {
    struct Fake;

    impl OneApi for Fake {
        async fn show(&self) -> Answer<User> {
            Ok(user(0, "fake"))
        }

        async fn remove(&self) -> Answer<Option<()>> {
            Ok(None)
        }
    }

    async fn name(api: impl OneApi + Send + 'static) -> jaxrs::Result<String> {
        Ok(tokio::spawn(async move { api.show().await }).await??.name)
    }

    assert_eq!(
        [name(Fake).await?, name(users().one(1, None)).await?],
        ["fake", "ada"]
    );
    Ok(())
}

type Tags = BTreeSet<u8>;

#[jaxrs::client]
#[path("{shop}/")]
trait Wire {
    #[get("files/{path: .+}")]
    #[produces("text/plain", "text/csv;qs=0.25")]
    async fn file(
        &self,
        #[path_param] shop: impl Display,
        #[path_param("path")] file: &str,
    ) -> Answer<String>;

    #[get]
    async fn search(
        &self,
        #[path_param(encoded)] shop: &str,
        #[query_param] r#type: Option<&str>,
        #[query_param("tag")] tags: Tags,
        #[query_param] ids: &[u8],
        #[query_param] more: Option<Vec<u8>>,
        #[query_param(encoded)] raw: &str,
    ) -> Answer<String>;

    #[method("REPORT")]
    #[path("form")]
    async fn form(
        &self,
        #[path_param] shop: u8,
        #[header_param] x_trace: u8,
        #[cookie_param] sid: &str,
        #[form_param] name: &str,
        #[form_param] ids: Option<&[u8]>,
    ) -> Answer<String>;

    #[put("note")]
    #[consumes("text/*", "text/markdown")]
    async fn note(&self, #[path_param] shop: u8, note: Option<&str>) -> Answer<String>;
}

fn wire() -> WireClient {
    let echo = async |request: Request| {
        let (head, body) = request.into_parts();
        let names = ["accept", "content-type", "cookie", "x-trace", "x-base"];
        let values = names
            .iter()
            .filter_map(|name| head.headers.get(*name)?.to_str().ok());
        let body = axum::body::to_bytes(body, 100).await.unwrap();
        let (path, values) = (
            head.uri.path_and_query().unwrap(),
            values.collect::<Vec<_>>(),
        );
        format!(
            "{} {path} [{}] {}",
            head.method,
            values.join("|"),
            body.escape_ascii()
        )
    };
    let client = over(Router::new().fallback(echo));
    WireClient::new(client.target("/api").header("x-base", "b"))
}

#[tokio::test]
async fn each_argument_goes_where_its_attribute_says() -> jaxrs::Result<()> {
    let wire = wire();
    assert_eq!(
        wire.file("a/{b}", "c/%41").await?,
        "GET /api/a%2F%7Bb%7D/files/c/%2541 [text/plain, text/csv;q=0.25|b] "
    );
    assert_eq!(
        wire.search(
            "a%20b",
            Some("&"),
            [2, 1].into(),
            &[3],
            Some(vec![4]),
            "a+%26"
        )
        .await?,
        "GET /api/a%20b/?type=%26&tag=1&tag=2&ids=3&more=4&raw=a+%26 [b] "
    );
    assert_eq!(
        wire.search("s", None, [].into(), &[], None, "").await?,
        "GET /api/s/?raw= [b] "
    );
    assert_eq!(
        wire.form(1, 2, "s", "a b", Some(&[3, 4])).await?,
        "REPORT /api/1/form [application/x-www-form-urlencoded|sid=s|2|b] name=a+b&ids=3&ids=4"
    );
    let note = String::from("hi");
    assert_eq!(
        wire.note(1, Some(&note)).await?,
        "PUT /api/1/note [text/markdown; charset=utf-8|b] hi"
    );
    assert_eq!(wire.note(1, None).await?, "PUT /api/1/note [b] ");
    Ok(())
}

#[tokio::test]
async fn an_argument_cannot_change_which_path_is_requested() {
    for (shop, file) in [
        ("..", "a"),
        ("", "a"),
        ("s", ""),
        ("s", ".."),
        ("s", "a/../../b"),
    ] {
        let error = wire().file(shop, file).await.unwrap_err();
        assert_eq!(
            error.kind(),
            ClientErrorKind::InvalidRequest,
            "{shop} {file}"
        );
    }
}

/// The path is above the macro here, and the trait is written by another macro.
macro_rules! declare_bodies {
    ($name:ident, $text:ty) => {
        #[jaxrs::path("bodies")]
        #[jaxrs::client]
        trait $name: Clone + Send + Sync {
            #[post]
            async fn generic<T>(&self, value: T) -> Answer<String>
            where
                T: serde::Serialize + Send + Sync + 'static;

            #[post]
            async fn bytes(&self, bytes: &[u8]) -> Answer<Bytes>;

            #[post]
            async fn text(
                &self,
                /// A parameter can have a doc comment.
                #[query_param]
                call: $text,
                value: $text,
            ) -> Answer<Vec<u8>>;

            #[post]
            async fn stream(&self, stream: StreamingOutput) -> Answer<String>;

            #[path("deeper")]
            fn deeper(&self) -> Target;
        }
    };
}

declare_bodies!(Bodies, &str);

#[tokio::test]
async fn an_entitys_type_chooses_its_writer() -> jaxrs::Result<()> {
    let echo = async |headers: HeaderMap, body: String| {
        format!("{} {body}", headers["content-type"].to_str().unwrap())
    };
    let bodies = BodiesClient::new(over(Router::new().fallback(echo)).target("/"));
    assert_eq!(bodies.generic([1]).await?, "application/json [1]");
    assert_eq!(bodies.bytes(b"a").await?, "application/octet-stream a");
    assert_eq!(bodies.text("", "a").await?, b"text/plain; charset=utf-8 a");
    let stream = StreamingOutput::from_reader(&b"a"[..]);
    assert_eq!(bodies.stream(stream).await?, "application/octet-stream a");
    assert_eq!(bodies.deeper().uri()?.path(), "/bodies/deeper");
    Ok(())
}

#[jaxrs::client]
trait Unlabelled {
    #[get]
    #[produces("application/json")]
    async fn one(&self) -> Result<User, ClientError>;

    #[get]
    #[produces("application/json", "application/xml")]
    async fn either(&self) -> Result<User, ClientError>;
}

#[tokio::test]
async fn a_reply_without_a_content_type_is_read_as_the_only_type_produced() -> jaxrs::Result<()> {
    let reply = b"HTTP/1.1 200 OK\r\nconnection: close\r\n\r\n{\"id\":1,\"name\":\"a\"}";
    let client = crate::support::at(crate::support::serve_raw(reply).await).build()?;
    let proxy = UnlabelledClient::new(client.target("/"));
    assert_eq!(proxy.one().await?, user(1, "a"));
    assert_eq!(
        proxy.either().await.unwrap_err().kind(),
        ClientErrorKind::InvalidEntity
    );
    Ok(())
}
