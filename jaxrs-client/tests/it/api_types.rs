//! What each form of argument, receiver and return type in an API trait becomes in its client.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use axum::Json;
use futures_util::stream::{self, BoxStream, Iter};
use futures_util::{Stream, StreamExt};
use jaxrs::Bytes;
use jaxrs::body::BodyInput;
use jaxrs::client::{Client, ClientErrorKind, ClientResponse, EventSource, ResponseStream, Target};
use jaxrs::prelude::*;
use jaxrs::sse::{Event, EventStream};
use jaxrs::uri::PathSegment;
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncRead, AsyncReadExt};

use crate::support::{User, user};

/// The server reads it by its serde name, so its `Display` must not be sent.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Order {
    NewestFirst,
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the newest first")
    }
}

/// No client can send it, and the trait compiles all the same.
struct Secret;

impl FromStr for Secret {
    type Err = Infallible;

    fn from_str(_: &str) -> Result<Self, Infallible> {
        Ok(Self)
    }
}

#[derive(BeanParam)]
struct Place {
    #[path_param]
    shelf: u8,
}

/// It is not `Sync`.
struct Visits(std::cell::Cell<u8>);

#[jaxrs::request_scoped]
impl Visits {
    fn create() -> Self {
        Self(6.into())
    }
}

type ApiResult<T> = Result<T, HttpError>;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct SearchResult<T>(Vec<T>);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct File(String);

#[jaxrs::api]
#[path("/{shop}")]
trait Forms {
    type Lines: Stream<Item = &'static str>;
    type Shelf: Shelf;

    #[post("params/{id}/{slug}")]
    fn params(
        &self,
        #[path_param] id: Option<u8>,
        #[query_param] order: Option<Order>,
        #[matrix_param] tags: &[String],
        #[header_param(separator = ',')] ids: BTreeSet<u8>,
        #[cookie_param] theme: Option<&str>,
        #[form_param] name: &str,
        #[context] uri: &dyn UriInfo,
    ) -> String {
        format!(
            "{} {id:?} {order:?} {tags:?} {ids:?} {theme:?} {name}",
            uri.request_uri().path()
        )
    }

    #[get("secret")]
    fn secret(&self, #[query_param] _secret: Secret) {}

    #[get("bean/{shelf}")]
    async fn bean(&self, #[bean_param] place: Place, #[path_param] shop: String) -> String {
        format!("{shop} {}", place.shelf)
    }

    #[get("segments/{rest: .+}")]
    fn segments(#[path_param] rest: Vec<PathSegment>) -> usize {
        rest.len()
    }

    #[get("alias")]
    async fn alias(&self) -> ApiResult<Option<User>> {
        Ok(None)
    }

    #[get("search")]
    fn search(&self) -> SearchResult<u8> {
        SearchResult(vec![1])
    }

    #[get("file")]
    fn file(&self) -> Arc<str> {
        "text".into()
    }

    #[get("own-file")]
    fn own_file(&self) -> File {
        File("mine".to_owned())
    }

    #[get("array")]
    fn array(&self) -> [u8; 2] {
        [0xff, 0]
    }

    #[get("name")]
    fn name(&self) -> &str;

    #[get("status/{code}")]
    fn status(&self, #[path_param] code: u16) -> StatusCode {
        StatusCode::from_u16(code).unwrap()
    }

    #[get("whole/{code}")]
    fn whole(&self, #[path_param] code: u16) -> Response {
        Response::new(StatusCode::from_u16(code).unwrap()).entity("whole")
    }

    #[post("axum")]
    fn axum(&self, user: Json<User>) -> (StatusCode, Json<User>) {
        (StatusCode::ACCEPTED, user)
    }

    #[put("optional")]
    fn optional(&self, user: Option<User>) -> bool {
        user.is_some()
    }

    #[post("echo")]
    fn echo(&self, input: BodyInput) -> BodyInput {
        input
    }

    #[get("reader")]
    async fn reader(&self) -> io::Result<Response<impl AsyncRead>>;

    #[get("lines")]
    fn lines(&self) -> Self::Lines;

    #[get("boxed")]
    fn boxed(&self) -> ApiResult<BoxStream<'static, Event>> {
        Ok(stream::iter([Event::text("boxed")]).boxed())
    }

    #[post("chat")]
    fn chat(&self, prompt: String) -> EventStream {
        EventStream::new(stream::iter([Event::text(prompt)]))
    }

    #[get("blocking")]
    #[blocking]
    fn blocking(&self) -> String {
        self.name().to_owned()
    }

    #[post("visits")]
    #[status(201)]
    #[run_to_completion]
    async fn visit(&self, #[context] visits: &mut Visits) -> u8;

    #[get("slow")]
    #[timeout(Duration::from_millis(1))]
    async fn slow(&self) {
        std::future::pending().await
    }

    #[path("shelf")]
    fn shelf(&self) -> Self::Shelf;

    #[path("shared")]
    fn shared(self: Arc<Self>) -> Arc<impl Shelf>;

    #[path("plain")]
    fn plain(&self) -> Plain {
        Plain
    }

    #[cfg(any())]
    #[path("absent")]
    fn absent(&self) -> impl Absent;
}

#[jaxrs::path("/shelves")]
#[jaxrs::api]
trait Shelf {
    #[get]
    fn label(&self) -> String;

    #[path("again")]
    fn again(&self) -> Self;
}

struct Plain;

#[resource]
impl Plain {
    #[get]
    fn get(&self) -> &'static str {
        "plain"
    }
}

struct Shop(&'static str);

impl Forms for Shop {
    type Lines = Iter<std::array::IntoIter<&'static str, 2>>;
    type Shelf = Shop;

    fn name(&self) -> &str {
        self.0
    }

    async fn reader(&self) -> io::Result<Response<impl AsyncRead + 'static>> {
        Ok(Response::<&[u8]>::ok(&b"read"[..]))
    }

    async fn visit(&self, visits: &mut Visits) -> u8 {
        tokio::task::yield_now().await;
        visits.0.get() + 1
    }

    fn lines(&self) -> Self::Lines {
        stream::iter(["a", "b"])
    }

    fn shelf(&self) -> Shop {
        Shop("shelf")
    }

    fn shared(self: Arc<Self>) -> Arc<impl Shelf> {
        self
    }
}

impl Shelf for Shop {
    fn label(&self) -> String {
        self.0.to_owned()
    }

    fn again(&self) -> Self {
        Shop("again")
    }
}

fn base() -> Target {
    let app = Application::builder()
        .resource_instance(FormsServer::new(Shop("corner")))
        .resource_instance(ShelfServer::new(Shop("root")));
    Client::in_memory(app.build().unwrap()).target("/")
}

fn forms() -> FormsClient {
    FormsClient::new(base()).with_path_param("shop", "a b")
}

async fn text(mut stream: ResponseStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).await.unwrap();
    text
}

#[tokio::test]
async fn parameters_are_written_as_the_server_reads_them() -> jaxrs::Result<()> {
    let (tags, order) = (["x".to_owned(), "y".to_owned()], Some(Order::NewestFirst));
    let seen = forms().params(
        "slug",
        Some(7),
        order,
        &tags,
        [2, 1].into(),
        Some("dark"),
        "a&b",
    );
    assert_eq!(
        seen.await?,
        r#"/a%20b/params/7/slug;tags=x;tags=y Some(7) Some(NewestFirst) ["x", "y"] {1, 2} Some("dark") a&b"#
    );
    assert_eq!(
        forms().bean(Place { shelf: 3 }, "own".to_owned()).await?,
        "own 3"
    );
    assert_eq!(forms().segments(vec!["a".parse()?, "b".parse()?]).await?, 2);
    let error = forms().segments(vec!["a;b=c".parse()?]).await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::InvalidRequest);
    Ok(())
}

#[tokio::test]
async fn a_variable_without_a_value_is_named() {
    let error = FormsClient::new(base()).name().await.unwrap_err();
    assert!(
        error
            .to_string()
            .contains("nothing gives `{shop}` its value"),
        "{error}"
    );
}

#[tokio::test]
async fn values_arrive_as_owned_types() -> jaxrs::Result<()> {
    let forms = forms();
    assert_eq!(forms.alias().await?, None::<User>);
    assert_eq!(forms.search().await?, SearchResult(vec![1]));
    assert_eq!(forms.file().await?, "text");
    assert_eq!(forms.own_file().await?, File("mine".to_owned()));
    assert_eq!(forms.array().await?, Bytes::from_static(&[0xff, 0]));
    assert_eq!(forms.name().await?, "corner");
    assert_eq!(forms.blocking().await?, "corner");
    assert!(forms.optional(Some(user(1, "ann"))).await?);
    assert!(!forms.optional(None).await?);
    assert_eq!(forms.visit().await?, 7);
    Ok(())
}

#[tokio::test]
async fn a_whole_response_is_an_error_from_400_on() -> jaxrs::Result<()> {
    let forms = forms();
    assert_eq!(forms.status(304).await?, StatusCode::NOT_MODIFIED);
    assert_eq!(
        forms.status(409).await.unwrap_err().status(),
        Some(StatusCode::CONFLICT)
    );
    assert_eq!(forms.whole(202).await?.read::<String>().await?, "whole");
    assert_eq!(
        forms.whole(409).await.unwrap_err().status(),
        Some(StatusCode::CONFLICT)
    );
    let accepted: ClientResponse = forms.axum(user(1, "ann")).await?;
    assert_eq!(accepted.status(), StatusCode::ACCEPTED);
    assert_eq!(accepted.read::<User>().await?, user(1, "ann"));
    assert_eq!(
        forms.slow().await.unwrap_err().status(),
        Some(StatusCode::SERVICE_UNAVAILABLE)
    );
    Ok(())
}

#[tokio::test]
async fn streams_arrive_as_streams() -> jaxrs::Result<()> {
    let forms = forms();
    assert_eq!(text(forms.echo("sent").await?).await, "sent");
    assert_eq!(text(forms.reader().await?).await, "read");
    assert_eq!(text(forms.lines().await?).await, "ab");
    let mut boxed: EventSource = forms.boxed().await?;
    assert_eq!(boxed.event().await?.unwrap().data(), "boxed");
    Ok(())
}

#[tokio::test]
async fn the_events_of_a_post_end_with_its_response() -> jaxrs::Result<()> {
    let mut events = forms().chat("hello".to_owned()).await?;
    assert_eq!(events.event().await?.unwrap().data(), "hello");
    assert!(events.event().await?.is_none());
    Ok(())
}

#[tokio::test]
async fn a_traits_own_path_counts_only_where_it_is_a_root() -> jaxrs::Result<()> {
    assert_eq!(ShelfClient::new(base()).label().await?, "root");
    assert_eq!(ShelfClient::new(base()).again().label().await?, "again");
    assert_eq!(forms().shelf().label().await?, "shelf");
    assert_eq!(forms().shared().label().await?, "corner");
    assert_eq!(
        forms().plain().get().await?.read::<String>().await?,
        "plain"
    );
    Ok(())
}
