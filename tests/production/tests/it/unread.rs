//! A request body that goes unread does not keep any other request from being answered.

use std::convert::Infallible;

use futures_util::{StreamExt, stream};
use jaxrs::Bytes;
use jaxrs::body::{Body, BodyInput, StreamingOutput};
use jaxrs::http;
use jaxrs::prelude::*;
use tokio::io::AsyncWriteExt;

use crate::support::*;

const OCTETS: &str = "application/octet-stream";

#[jaxrs::path("/")]
struct Intake {
    #[inject]
    steps: Steps,
}

#[resource]
impl Intake {
    #[post("ignored")]
    fn ignored(&self) -> &'static str {
        "ignored"
    }

    #[post("json")]
    #[consumes("application/json")]
    fn json(&self, numbers: Vec<u8>) -> usize {
        numbers.len()
    }

    #[post("begun")]
    async fn begun(&self, mut input: BodyInput) -> std::io::Result<bool> {
        Ok(input.chunk().await?.is_some())
    }

    /// Drops the body only after the response's head has gone out.
    #[post("kept")]
    fn kept(&self, input: BodyInput) -> StreamingOutput {
        StreamingOutput::new(|mut output| async move {
            output.send("kept").await?;
            output.commit().await?;
            drop(input);
            Ok(())
        })
    }

    #[post("length")]
    fn length(&self, body: Bytes) -> usize {
        body.len()
    }

    #[post("later")]
    async fn later(&self, mut input: BodyInput) -> std::io::Result<usize> {
        self.steps.go_on.raised().await;
        Ok(input.bytes().await?.len())
    }
}

fn app(steps: &Steps) -> Application {
    let builder = Application::builder().bind(steps.clone());
    builder.resource::<Intake>().build().unwrap()
}

/// The application on its own, and at the root of a router.
async fn servers() -> [Server; 2] {
    let app = app(&Steps::default());
    let router = axum::Router::new().mount("/", app.clone());
    [
        Server::start(app).await,
        Server::with(router, |serve| serve).await,
    ]
}

const UNREAD: [(&str, u16); 4] = [
    ("/ignored", 200),
    ("/nothing", 404),
    ("/json", 415),
    ("/begun", 200),
];

async fn assert_serves_another(client: &mut Client) {
    let reply = client.send(post("/length", OCTETS).body("hello")).await;
    assert_eq!((reply.ok(), reply.header("connection")), ("5", None));
}

#[tokio::test]
async fn a_small_unread_body_leaves_the_connection_open() {
    for server in servers().await {
        let mut client = server.connect(Protocol::Http1).await;
        for (target, status) in UNREAD {
            let (request, body) = (|| post(target, OCTETS), || vec![0; 200_000]);
            for request in [request().body(body()), request().in_pieces(body(), 9_000)] {
                let reply = client.send(request).await;
                assert_eq!((reply.status, reply.header("connection")), (status, None));
                assert_serves_another(&mut client).await;
            }
        }
    }
}

#[tokio::test]
async fn a_large_unread_body_is_answered_with_connection_close() {
    for server in servers().await {
        for (target, status) in UNREAD.into_iter().chain([("/kept", 200)]) {
            let endless = stream::repeat(Bytes::from(vec![0; 9_000])).map(Ok);
            let request = || post(target, OCTETS);
            for request in [request().body(vec![0; 3 << 20]), request().stream(endless)] {
                let reply = server.send(Protocol::Http1, request).await;
                let close = reply.header("connection");
                assert_eq!((reply.status, close), (status, Some("close")), "{target}");
            }
        }
    }
}

#[tokio::test]
async fn a_small_body_that_is_dropped_after_the_head_leaves_the_connection_open() {
    for server in servers().await {
        let mut raw = server.raw().await;
        for _ in 0..2 {
            raw.write("POST /kept HTTP/1.1\r\nHost: x\r\nContent-Length: 200000\r\n\r\n")
                .await;
            let reply = raw.text_through("0\r\n\r\n").await;
            assert!(
                reply.contains("kept") && !reply.contains("close"),
                "{reply}"
            );
            raw.0.write_all(&[0; 200_000]).await.unwrap();
        }
    }
}

#[tokio::test]
async fn a_rest_that_does_not_come_is_answered_with_connection_close() {
    for server in servers().await {
        for (target, version, rest) in [
            ("ignored", "1.1", "Content-Length: 10\r\n\r\nhalf"),
            (
                "ignored",
                "1.1",
                "Transfer-Encoding: chunked\r\n\r\n1\r\na\r\n",
            ),
            (
                "ignored",
                "1.1",
                "Transfer-Encoding: chunked\r\n\r\nno size\r\n",
            ),
            (
                "length",
                "1.1",
                "Transfer-Encoding: chunked\r\n\r\nno size\r\n",
            ),
            (
                "ignored",
                "1.0",
                "Connection: keep-alive\r\nContent-Length: 10\r\n\r\n",
            ),
        ] {
            let mut raw = server.raw().await;
            raw.write(&format!(
                "POST /{target} HTTP/{version}\r\nHost: x\r\n{rest}"
            ))
            .await;
            let reply = raw.rest().await.unwrap();
            assert!(reply.contains("connection: close\r\n"), "{rest}: {reply}");
        }
    }
}

#[tokio::test]
async fn a_body_that_awaits_100_continue_is_asked_for_only_by_a_read() {
    let head = |target| {
        format!(
            "POST {target} HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: 5\r\n\r\n"
        )
    };
    for server in servers().await {
        for target in ["/ignored", "/nothing", "/kept"] {
            let mut raw = server.raw().await;
            raw.write(&head(target)).await;
            let reply = raw.rest().await.unwrap();
            assert!(!reply.contains("100 Continue"), "{reply}");
            assert!(reply.contains("connection: close\r\n"), "{reply}");
        }
        let mut raw = server.raw().await;
        for _ in 0..2 {
            raw.write(&head("/length")).await;
            assert_eq!(
                raw.text_through("\r\n\r\n").await,
                "HTTP/1.1 100 Continue\r\n\r\n"
            );
            raw.write("hello").await;
            assert!(!raw.text_through("\r\n\r\n5").await.contains("close"));
        }
    }
}

#[tokio::test]
async fn a_small_body_that_is_read_after_the_head_leaves_the_connection_open() {
    let echo = tower::service_fn(async |request: http::Request<Body>| {
        Ok::<_, Infallible>(http::Response::new(request.into_body()))
    });
    let server = Server::with(echo, |serve| serve).await;
    let mut client = server.connect(Protocol::Http1).await;
    for _ in 0..2 {
        let reply = client.send(post("/", OCTETS).body("ping")).await;
        assert_eq!((reply.ok(), reply.header("connection")), ("ping", None));
    }
}

#[tokio::test]
async fn an_http_2_upload_that_is_not_being_read_holds_up_no_other() {
    assert_unread_uploads_hold_up_no_other(1, 3 << 20).await;
}

#[tokio::test]
async fn http_2_streams_that_are_not_being_read_hold_up_no_other() {
    // With the small request, these are all the streams that a connection may have.
    assert_unread_uploads_hold_up_no_other(199, 300 << 10).await;
}

async fn assert_unread_uploads_hold_up_no_other(count: usize, length: usize) {
    let body = Bytes::from(vec![0; length]);
    for index in 0..2 {
        let steps = Steps::default();
        let server = &Server::alone_and_mounted(app(&steps)).await[index];
        let mut client = server.connect(Protocol::Http2).await;
        // Once this is answered, the client has learnt the server's window sizes.
        assert_serves_another(&mut client).await;

        let mut uploads = tokio::task::JoinSet::new();
        for _ in 0..count {
            let (mut client, request) = (client.share(), post("/later", OCTETS).body(body.clone()));
            uploads.spawn(async move { client.send(request).await });
        }
        // Each of these needs room in the connection's window, after the uploads have taken their
        // share.
        for _ in 0..30 {
            assert_serves_another(&mut client).await;
        }
        steps.go_on.raise();
        for reply in uploads.join_all().await {
            assert_eq!(reply.ok(), body.len().to_string());
        }
    }
}
