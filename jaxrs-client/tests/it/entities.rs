use std::io;

use axum::Router;
use axum::routing::get;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use jaxrs::MultiMap;
use jaxrs::body::{BodyInput, StreamingOutput};
use jaxrs::client::{Client, ClientBuilder, ClientErrorKind};
use jaxrs::http::Method;
use jaxrs::prelude::*;
use jaxrs::provider::{Gzip, Xml};
use tokio::io::AsyncReadExt;
use tokio::sync::mpsc;

use crate::support::{User, at, over, serve_axum, serve_jaxrs, user};

#[derive(Debug, PartialEq)]
struct Point(i32, i32);

#[provider]
#[produces("text/csv")]
#[consumes("text/csv")]
struct PointCsv;

impl MessageBodyWriter for PointCsv {
    type Entity = Point;

    async fn write_to(&self, point: Point, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(format!("{},{}", point.0, point.1)).await?)
    }
}

impl MessageBodyReader for PointCsv {
    type Entity = Point;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Point> {
        let text = cx.text().await?;
        let (x, y) = text.split_once(',').ok_or("no comma")?;
        Ok(Point(x.parse()?, y.parse()?))
    }
}

#[jaxrs::path("/")]
struct Things;

#[resource]
impl Things {
    #[put("user")]
    fn next_user(&self, user: User) -> User {
        User {
            id: user.id + 1,
            ..user
        }
    }

    #[post("text")]
    fn shout(&self, text: String) -> String {
        text.to_uppercase()
    }

    #[post("point")]
    fn flip(&self, point: Point) -> Point {
        Point(point.1, point.0)
    }

    #[post("form")]
    fn form(&self, #[form_param] name: String) -> MultiMap {
        MultiMap::from_iter([("got", name)])
    }

    #[delete("user")]
    fn remove(&self) {}

    #[get("zeros/{count}")]
    fn zeros(&self, #[path_param] count: usize) -> Vec<u8> {
        vec![0; count]
    }

    #[post("pipe")]
    fn pipe(&self, input: BodyInput) -> StreamingOutput {
        StreamingOutput::from_stream(input)
    }
}

/// The same application in memory, over HTTP/1.1 and over HTTP/2.
async fn clients(configure: impl Fn(ClientBuilder) -> ClientBuilder) -> [Client; 3] {
    let app = Application::builder()
        .resource::<Things>()
        .provider::<PointCsv>();
    let app = app.provider::<Xml>().provider::<Gzip>().build().unwrap();
    let address = serve_jaxrs(app.clone()).await;
    let builders = [
        Client::builder().in_memory(app),
        at(address),
        at(address).http2_only(true),
    ];
    builders.map(|builder| configure(builder).build().unwrap())
}

fn answering(content_type: &'static str, body: &'static [u8]) -> Client {
    let answer = move || async move { ([("content-type", content_type)], body) };
    over(Router::new().route("/", get(answer)))
}

#[tokio::test]
async fn built_in_formats_go_both_ways() -> jaxrs::Result<()> {
    for client in clients(|builder| builder).await {
        let response = client
            .target("/user")
            .put(Entity::serde(user(1, "é")))
            .await?;
        assert_eq!(response.media_type().unwrap().essence(), "application/json");
        assert_eq!(response.read::<User>().await?, user(2, "é"));

        let text = client.target("/text");
        assert_eq!(text.post("é").await?.read::<String>().await?, "É");
        assert_eq!(text.post("").await?.read::<String>().await?, "");
        assert_eq!(text.post("42").await?.read::<u8>().await?, 42);
        assert_eq!(text.post("a").await?.read::<Vec<u8>>().await?, b"A");
        assert_eq!(text.post("a").await?.read_custom::<Bytes>().await?, "A");
        let latin = text.content_type("text/plain; charset=ISO-8859-1");
        assert_eq!(latin.post("é").await?.read::<String>().await?, "É");

        let form = MultiMap::from_iter([("name", "a+b &é")]);
        let form: MultiMap = client
            .target("/form")
            .post(form)
            .await?
            .read_custom()
            .await?;
        assert_eq!(form.get("got"), Some("a+b &é"));
    }
    Ok(())
}

#[tokio::test]
async fn no_entity_reads_as_nothing() -> jaxrs::Result<()> {
    for client in clients(|builder| builder).await {
        let user = client.target("/user");
        assert_eq!(user.delete().await?.status(), StatusCode::NO_CONTENT);
        assert_eq!(user.delete().await?.read::<Option<User>>().await?, None);
        let error = user.delete().await?.read::<User>().await.unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::InvalidEntity);
        client.target("/zeros/5").get().await?.read::<()>().await?;

        let head = client.target("/zeros/20000000").head().await?;
        assert_eq!(head.read::<Vec<u8>>().await?, b"");
    }
    Ok(())
}

#[tokio::test]
async fn the_servers_providers_serve_the_client() -> jaxrs::Result<()> {
    for client in clients(|builder| builder.provider::<PointCsv>().provider::<Xml>()).await {
        let flipped = client
            .target("/point")
            .post(Entity::custom(Point(1, 2)))
            .await?;
        assert_eq!(flipped.read_custom::<Point>().await?, Point(2, 1));

        let xml = client
            .target("/user")
            .content_type("application/xml")
            .accept("application/xml");
        let response = xml.put(Entity::serde(user(1, "<a>"))).await?;
        assert_eq!(response.media_type().unwrap().essence(), "application/xml");
        assert_eq!(response.read::<User>().await?, user(2, "<a>"));
    }
    Ok(())
}

#[tokio::test]
async fn gzip_is_asked_for_and_undone() -> jaxrs::Result<()> {
    for client in clients(|builder| builder.provider::<Gzip>()).await {
        let target = client.target("/text").header("content-encoding", "gzip");
        let response = target.post("a".repeat(1000)).await?;
        assert_eq!(response.headers()["content-encoding"], "gzip");
        assert_eq!(response.read::<String>().await?, "A".repeat(1000));

        let mut stream = client.target("/zeros/100000").get().await?.stream().await?;
        assert_eq!(stream.read_to_end(&mut Vec::new()).await?, 100_000);
        client
            .target("/zeros/9")
            .head()
            .await?
            .read::<Vec<u8>>()
            .await?;
    }
    for client in clients(|builder| builder).await {
        let target = client.target("/text").header("accept-encoding", "gzip");
        let error = target.post("a").await?.read::<String>().await.unwrap_err();
        assert!(
            error.to_string().contains("Content-Encoding \"gzip\""),
            "{error}"
        );
    }
    Ok(())
}

#[tokio::test]
async fn the_size_limit_counts_decoded_bytes_and_spares_streams() -> jaxrs::Result<()> {
    let plain = clients(|builder| builder.entity_size_limit(1000)).await;
    let gzip = clients(|builder| builder.entity_size_limit(1000).provider::<Gzip>()).await;
    for client in plain.into_iter().chain(gzip) {
        let zeros = |count: u32| client.target("/zeros").segment(count).get();
        assert_eq!(zeros(1000).await?.read::<Vec<u8>>().await?.len(), 1000);
        let error = zeros(1001).await?.read::<Vec<u8>>().await.unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::TooLarge, "{error}");
        zeros(5000).await?.read::<()>().await?;
        let mut stream = zeros(5000).await?.stream().await?;
        assert_eq!(stream.read_to_end(&mut Vec::new()).await?, 5000);
    }
    let [client, ..] = clients(|builder| builder).await;
    let response = client
        .target("/zeros")
        .segment((10 << 20) + 1)
        .get()
        .await?;
    let error = response.read::<Vec<u8>>().await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::TooLarge);
    Ok(())
}

#[tokio::test]
async fn each_piece_makes_the_round_trip_before_the_next_exists() -> jaxrs::Result<()> {
    for client in clients(|builder| builder).await {
        let (sender, mut receiver) = mpsc::unbounded_channel::<&str>();
        let pieces = stream::poll_fn(move |cx| receiver.poll_recv(cx)).map(io::Result::Ok);
        sender.send("0")?;
        let response = client
            .target("/pipe")
            .post(StreamingOutput::from_stream(pieces))
            .await?;
        let mut echo = response.stream().await?;
        assert_eq!(echo.chunk().await?.unwrap(), "0");
        for piece in ["1", "2"] {
            sender.send(piece)?;
            assert_eq!(echo.chunk().await?.unwrap(), piece);
        }
        drop(sender);
        assert_eq!(echo.chunk().await?, None);
    }
    Ok(())
}

#[tokio::test]
async fn large_entities_arrive_whole_with_any_method() -> jaxrs::Result<()> {
    let length = async |body: Bytes| body.len().to_string();
    let address = serve_axum(Router::new().route("/length", get(length))).await;
    for client in [at(address).build()?, at(address).http2_only(true).build()?] {
        let streamed = StreamingOutput::from_reader(tokio::io::repeat(7).take(300_000));
        for entity in [Entity::from(vec![7; 300_000]), streamed.into()] {
            let response = client
                .target("/length")
                .send(Method::GET, Some(entity))
                .await?;
            assert_eq!(response.read::<usize>().await?, 300_000);
        }
    }
    Ok(())
}

#[tokio::test]
async fn an_entity_that_cannot_be_written_is_the_callers_error() {
    for client in clients(|builder| builder).await {
        let error = client
            .target("/point")
            .post(Entity::custom(Point(1, 2)))
            .await
            .unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::InvalidRequest);
        assert!(format!("{error:?}").contains("no MessageBodyWriter writes `Point`"));

        let failing = stream::iter([Ok(vec![b'a'; 100_000]), Err(io::Error::other("disk gone"))]);
        let entity = StreamingOutput::from_stream(failing);
        let error = client.target("/text").post(entity).await.unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::InvalidRequest);
        assert!(format!("{error:?}").contains("disk gone"), "{error:?}");
    }
}

#[tokio::test]
async fn charsets_and_byte_order_marks_are_honoured() -> jaxrs::Result<()> {
    let latin = answering("text/plain; charset=ISO-8859-1", b"\xE9");
    assert_eq!(latin.target("/").get().await?.read::<String>().await?, "é");
    let unlabelled = answering("text/plain", "é".as_bytes());
    assert_eq!(
        unlabelled.target("/").get().await?.read::<String>().await?,
        "é"
    );
    let mislabelled = answering("text", "é".as_bytes());
    assert_eq!(
        mislabelled
            .target("/")
            .get()
            .await?
            .read::<String>()
            .await?,
        "é"
    );

    let form = answering(
        "application/x-www-form-urlencoded; charset=ISO-8859-1",
        b"a=%E9",
    );
    let form: MultiMap = form.target("/").get().await?.read_custom().await?;
    assert_eq!(form.get("a"), Some("é"));

    let marked = answering("Application/JSON", b"\xEF\xBB\xBF{\"id\":1,\"name\":\"a\"}");
    assert_eq!(
        marked.target("/").get().await?.read::<User>().await?,
        user(1, "a")
    );

    let echo = over(Router::new().fallback(async |body: Bytes| body));
    let written = echo.target("/").post(Entity::serde([1])).await?;
    assert_eq!(written.read::<Vec<u8>>().await?, b"[1]");
    Ok(())
}

#[tokio::test]
async fn an_entity_of_another_type_is_explained() -> jaxrs::Result<()> {
    for (content_type, body, cause) in [
        ("application/json", r#"{"id":"7"}"#, "at `id`"),
        ("application/json", "", "the body is empty"),
        ("application/json", "<a/>", "not valid JSON"),
        (
            "text/html",
            "<a/>",
            "its Content-Type is text/html, and there are readers for application/json",
        ),
    ] {
        let response = answering(content_type, body.as_bytes())
            .target("/")
            .get()
            .await?;
        let error = response.read::<User>().await.unwrap_err();
        assert_eq!(
            (error.kind(), error.status()),
            (ClientErrorKind::InvalidEntity, None)
        );
        let message = error.to_string();
        assert!(message.starts_with("GET http://localhost/: the entity cannot be read as `User`"));
        assert!(message.contains(cause), "{message}");
    }
    Ok(())
}
