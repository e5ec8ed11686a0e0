//! Streams of serde values, sent and received.

use std::io;

use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use jaxrs::body::JsonStream;
use jaxrs::client::{Client, ClientError, ClientErrorKind};
use jaxrs::prelude::*;
use tokio::sync::mpsc;

use crate::support::{User, at, serve_jaxrs, serve_raw, user};

const LINES: &str = "application/x-ndjson";

#[jaxrs::path("/users")]
struct Users {
    /// Told whether each import succeeded.
    imports: mpsc::UnboundedSender<bool>,
}

#[resource]
impl Users {
    #[post("echo")]
    fn echo(&self, users: JsonStream<User>) -> JsonStream<User> {
        users
    }

    #[post]
    async fn import(&self, users: JsonStream<User>) -> jaxrs::Result<usize> {
        let count = users.try_fold(0, async |count, _| Ok(count + 1)).await;
        self.imports.send(count.is_ok())?;
        count
    }
}

#[jaxrs::client]
#[path("/users")]
trait UsersApi {
    #[post("echo")]
    #[consumes("application/x-ndjson")]
    async fn echo(&self, users: JsonStream<User>) -> Result<JsonStream<User>, ClientError>;

    #[post("echo")]
    #[produces("application/x-ndjson")]
    async fn with_head(&self, users: JsonStream<User>)
    -> jaxrs::Result<Response<JsonStream<User>>>;
}

async fn served() -> (Client, mpsc::UnboundedReceiver<bool>) {
    let (imports, outcomes) = mpsc::unbounded_channel();
    let app = Application::builder().resource_instance(Users { imports });
    let address = serve_jaxrs(app.build().unwrap()).await;
    (
        at(address).entity_size_limit(100).build().unwrap(),
        outcomes,
    )
}

fn users(count: u64) -> impl Iterator<Item = User> {
    (0..count).map(|id| user(id, "ada"))
}

fn sent(count: u64) -> JsonStream<User> {
    JsonStream::new(stream::iter(users(count)))
}

#[tokio::test]
async fn values_go_and_come_in_either_layout_past_the_entity_limit() -> jaxrs::Result<()> {
    let (client, _) = served().await;
    for (goes, comes) in [("application/json", LINES), (LINES, "application/json")] {
        let target = client
            .target("/users/echo")
            .content_type(goes)
            .accept(comes);
        let response = target.post(sent(2000)).await?;
        assert_eq!(response.media_type().unwrap().essence(), comes);
        let got: Vec<User> = response.json_stream().await?.try_collect().await?;
        assert!(got.into_iter().eq(users(2000)));
    }
    Ok(())
}

#[tokio::test]
async fn a_proxy_takes_and_returns_a_stream() -> jaxrs::Result<()> {
    let api = UsersApiClient::new(served().await.0.target("/"));
    let got: Vec<User> = api.echo(sent(3)).await?.try_collect().await?;
    assert!(got.into_iter().eq(users(3)));

    let mut response = api.with_head(sent(2)).await?;
    assert_eq!(response.headers()["content-type"], LINES);
    assert_eq!(response.entity_mut().take().unwrap().count().await, 2);
    Ok(())
}

#[tokio::test]
async fn an_upload_that_fails_half_way_is_an_error_on_both_sides() {
    let (client, mut outcomes) = served().await;
    let values = users(5000)
        .map(Ok)
        .chain([Err(io::Error::other("the disk failed"))]);
    let target = client.target("/users").content_type(LINES);
    let result = target.post(JsonStream::try_new(stream::iter(values))).await;
    assert!(format!("{:?}", jaxrs::Error::from(result.unwrap_err())).contains("the disk failed"));
    assert_eq!(outcomes.recv().await, Some(false));
}

#[tokio::test]
async fn a_reply_that_fails_half_way_is_the_clients_error_and_not_the_end() {
    use ClientErrorKind::{InvalidEntity, TooLarge, Transport};

    let head = "HTTP/1.1 200 OK\r\nContent-Type: application/";
    let long = format!("x-ndjson\r\n\r\n1\n{}\n", "2".repeat(101));
    for (rest, kind) in [
        (
            "x-ndjson\r\nTransfer-Encoding: chunked\r\n\r\n2\r\n1\n\r\n",
            Transport,
        ),
        ("x-ndjson\r\nContent-Length: 9\r\n\r\n1\n2", Transport),
        ("x-ndjson\r\n\r\n1\n{", InvalidEntity),
        ("json\r\n\r\n[1,2", InvalidEntity),
        (&long, TooLarge),
    ] {
        let address = serve_raw(format!("{head}{rest}").leak().as_bytes()).await;
        let client = at(address).entity_size_limit(100).build().unwrap();
        let response = client.target("/").get().await.unwrap();
        let mut numbers = response.json_stream::<u32>().await.unwrap();
        assert_eq!(numbers.try_next().await.unwrap(), Some(1));
        let error = numbers.try_next().await.unwrap_err();
        assert_eq!(
            error.downcast_ref::<ClientError>().unwrap().kind(),
            kind,
            "{rest}"
        );
        // Or a resource method's `?` would blame its own caller.
        assert!(error.downcast_ref::<HttpError>().is_none());
    }
}

#[tokio::test]
async fn a_reply_of_another_type_or_status_is_no_stream() {
    for (reply, cause) in [
        (
            "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n[]",
            "its Content-Type is text/html",
        ),
        (
            "HTTP/1.1 404 Not Found\r\nContent-Type: application/json\r\n\r\n[]",
            "404",
        ),
    ] {
        let client = at(serve_raw(reply.as_bytes()).await).build().unwrap();
        let response = client.target("/").get().await.unwrap();
        let error = response.json_stream::<u32>().await.unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[jaxrs::api]
#[path("/numbers")]
trait Numbers {
    #[get]
    fn plain(&self) -> impl Stream<Item = u8>;

    #[get("fallible")]
    fn fallible(&self) -> Response<impl Stream<Item = io::Result<u8>>>;

    #[post]
    fn echo(&self, words: JsonStream<String>) -> JsonStream<String>;
}

struct Few;

impl Numbers for Few {
    fn plain(&self) -> impl Stream<Item = u8> + 'static {
        stream::iter([1, 2])
    }

    fn fallible(&self) -> Response<impl Stream<Item = io::Result<u8>> + 'static> {
        Response::<()>::ok(()).map(|()| stream::iter([Ok(3)]))
    }

    fn echo(&self, words: JsonStream<String>) -> JsonStream<String> {
        words
    }
}

#[tokio::test]
async fn the_client_of_an_api_trait_gets_the_values_of_a_stream() -> jaxrs::Result<()> {
    let app = Application::builder().resource_instance(NumbersServer::new(Few));
    let api = NumbersClient::new(Client::in_memory(app.build()?).target("/"));
    assert_eq!(api.plain().await?.try_collect::<Vec<u8>>().await?, [1, 2]);
    assert_eq!(api.fallible().await?.try_next().await?, Some(3));
    let words = JsonStream::new(stream::iter(["a".to_owned()]));
    assert_eq!(api.echo(words).await?.try_next().await?.unwrap(), "a");
    Ok(())
}
