//! After an upload the server frees its read buffer, without any effect that a client can see.

use std::time::Duration;

use jaxrs::Bytes;
use jaxrs::body::{BodyInput, StreamingOutput};
use jaxrs::prelude::*;
use tokio::time::sleep;

use crate::support::*;

/// Several times the wait before the buffer is freed.
const PAUSE: Duration = Duration::from_millis(200);

#[jaxrs::path("/")]
struct Intake;

#[resource]
impl Intake {
    #[post]
    fn length(&self, body: Bytes) -> String {
        format!("{} bytes", body.len())
    }

    #[post("echo")]
    fn echo(&self, body: Bytes) -> Bytes {
        body
    }

    #[post("early")]
    fn early(&self, input: BodyInput) -> StreamingOutput {
        StreamingOutput::new(|mut output| async move {
            output.commit().await?;
            drop(input);
            Ok(())
        })
    }
}

async fn start() -> Server {
    Server::start(Application::builder().resource::<Intake>().build().unwrap()).await
}

fn upload(target: &str, length: usize) -> String {
    let body = "x".repeat(length);
    format!("POST {target} HTTP/1.1\r\nHost: x\r\nContent-Length: {length}\r\n\r\n{body}")
}

#[tokio::test]
async fn a_request_may_pause_anywhere_after_an_upload() {
    let server = start().await;
    let mut raw = server.raw().await;
    let next = upload("/", 5);
    for split in [0, 1, 20, next.len() - 6, next.len() - 5, next.len() - 1] {
        raw.write(&(upload("/", 1_000_000) + &next[..split])).await;
        raw.text_through("1000000 bytes").await;
        sleep(PAUSE).await;
        raw.write(&next[split..]).await;
        let reply = raw.text_through(" bytes").await;
        assert!(reply.starts_with("HTTP/1.1 200") && reply.ends_with("\n5 bytes"));
    }
}

#[tokio::test]
async fn a_long_head_may_pause() {
    let server = start().await;
    let mut raw = server.raw().await;
    raw.write("POST / HTTP/1.1\r\nHost: x\r\n").await;
    for _ in 0..3 {
        raw.write(&format!("X-Long: {}\r\n", "x".repeat(60_000)))
            .await;
        sleep(PAUSE).await;
    }
    raw.write("\r\n").await;
    assert!(
        raw.text_through("0 bytes")
            .await
            .starts_with("HTTP/1.1 200")
    );
}

#[tokio::test]
async fn a_response_that_is_read_late_is_whole() {
    let server = start().await;
    let mut client = server.connect(Protocol::Http1).await;
    let body = Bytes::from(noise(1000).repeat(10_000));
    let request = post("/echo", "application/octet-stream").body(body.clone());
    let response = client.open(request).await.unwrap();
    sleep(PAUSE).await;
    assert!(response.finish().await.unwrap().body == body);
}

#[tokio::test]
async fn the_late_rest_of_a_body_is_never_taken_for_a_request() {
    let server = start().await;
    let mut raw = server.raw().await;
    let smuggled = upload("/", 7);
    let early = upload("/early", 200_000 + smuggled.len());
    raw.write(&early[..early.len() - smuggled.len()]).await;
    raw.text_through("0\r\n\r\n").await;
    sleep(PAUSE).await;
    raw.write(&(smuggled + &upload("/", 5))).await;
    assert!(raw.text_through(" bytes").await.ends_with("\n5 bytes"));
}
