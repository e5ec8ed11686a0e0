//! Refused connections, truncated bodies and slow replies.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::routing::{get, post};
use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use jaxrs::body::StreamingOutput;
use jaxrs::client::{ClientError, ClientErrorKind};
use jaxrs::prelude::*;
use tokio::io::AsyncReadExt;
use tokio::net::TcpSocket;
use tokio::time::{Instant, sleep};

use crate::support::{at, over, serve_axum, serve_jaxrs, serve_raw};

fn breaking() -> impl Stream<Item = io::Result<Bytes>> {
    stream::iter([
        Ok(vec![b'a'; 100_000].into()),
        Err(io::Error::other("disk gone")),
    ])
}

fn stalling() -> impl Stream<Item = io::Result<Bytes>> {
    stream::iter([Ok("a".into())]).chain(stream::pending())
}

/// Five bytes, twenty seconds apart.
fn dripping() -> impl Stream<Item = io::Result<Bytes>> {
    stream::iter(0..5).then(async |_| {
        sleep(Duration::from_secs(20)).await;
        Ok("a".into())
    })
}

#[jaxrs::path("/")]
struct Faults;

#[resource]
impl Faults {
    #[get("breaks")]
    fn breaks(&self) -> StreamingOutput {
        StreamingOutput::from_stream(breaking())
    }

    #[get("stalls")]
    fn stalls(&self) -> StreamingOutput {
        StreamingOutput::from_stream(stalling())
    }

    #[get("silent")]
    async fn silent(&self) {
        std::future::pending().await
    }
}

fn router() -> Router {
    Router::new()
        .route("/breaks", get(async || Body::from_stream(breaking())))
        .route("/stalls", get(async || Body::from_stream(stalling())))
        .route("/drips", get(async || Body::from_stream(dripping())))
        .route("/silent", get(std::future::pending::<()>))
        .route("/count", post(async |body: Bytes| body.len().to_string()))
}

async fn both_servers() -> [std::net::SocketAddr; 2] {
    let app = Application::builder().resource::<Faults>().build().unwrap();
    [serve_jaxrs(app).await, serve_axum(router()).await]
}

#[tokio::test]
async fn a_refused_connection_keeps_its_cause() -> jaxrs::Result<()> {
    // Bound but not listening, so the port stays ours.
    let socket = TcpSocket::new_v4()?;
    socket.bind("127.0.0.1:0".parse()?)?;
    let error = at(socket.local_addr()?)
        .build()?
        .target("/")
        .get()
        .await
        .unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Connect);
    let error = jaxrs::Error::from(error);
    let cause = error.downcast_ref::<io::Error>().unwrap();
    assert_eq!(cause.kind(), io::ErrorKind::ConnectionRefused);
    Ok(())
}

#[tokio::test]
async fn what_is_no_response_is_a_transport_error() -> jaxrs::Result<()> {
    for reply in [
        &b""[..],
        b"HTTP/1.1 200 OK\r\ncontent-",
        b"220 mail ready\r\n\r\n",
    ] {
        let client = at(serve_raw(reply).await).build()?;
        let error = client.target("/").get().await.unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::Transport);
    }
    Ok(())
}

#[tokio::test]
async fn a_truncated_body_is_never_a_short_one() -> jaxrs::Result<()> {
    for reply in [
        &b"HTTP/1.1 200 OK\r\ncontent-length: 10\r\n\r\n123"[..],
        b"HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n3\r\n123\r\n",
    ] {
        let target = at(serve_raw(reply).await).build()?.target("/");
        let is_broken = |error: ClientError| error.kind() == ClientErrorKind::Transport;
        assert!(
            target
                .get()
                .await?
                .read::<String>()
                .await
                .is_err_and(is_broken)
        );
        assert!(target.get().await?.read::<()>().await.is_err_and(is_broken));

        let mut response = target.get().await?;
        assert!(response.buffer().await.is_err_and(is_broken));
        assert!(
            response
                .read::<Option<String>>()
                .await
                .is_err_and(is_broken)
        );

        let mut stream = target.get().await?.stream().await?;
        assert!(stream.read_to_end(&mut Vec::new()).await.is_err());
        assert!(stream.chunk().await.is_err_and(is_broken));
        let items: Vec<_> = target.get().await?.stream().await?.collect().await;
        assert!(items.last().unwrap().clone().is_err_and(is_broken));
    }
    Ok(())
}

#[tokio::test]
async fn a_server_that_fails_after_the_head_is_noticed() -> jaxrs::Result<()> {
    for address in both_servers().await {
        for client in [at(address).build()?, at(address).http2_only(true).build()?] {
            let call = async {
                client
                    .target("/breaks")
                    .get()
                    .await?
                    .read::<Vec<u8>>()
                    .await
            };
            assert_eq!(call.await.unwrap_err().kind(), ClientErrorKind::Transport);
        }
    }
    Ok(())
}

#[tokio::test]
async fn slow_replies_time_out_on_a_socket() -> jaxrs::Result<()> {
    for address in both_servers().await {
        let client = at(address).timeout(Duration::from_millis(50)).build()?;
        for path in ["/silent", "/stalls"] {
            let call = async { client.target(path).get().await?.read::<String>().await };
            assert_eq!(call.await.unwrap_err().kind(), ClientErrorKind::Timeout);
        }
    }
    Ok(())
}

#[tokio::test(start_paused = true)]
async fn every_wait_ends_after_thirty_seconds() -> jaxrs::Result<()> {
    let (client, start) = (over(router()), Instant::now());
    let expect_timeout = |error: ClientError, seconds| {
        assert_eq!(error.kind(), ClientErrorKind::Timeout);
        assert_eq!(start.elapsed().as_secs(), seconds);
    };
    expect_timeout(client.target("/silent").get().await.unwrap_err(), 30);
    let dripping = client.target("/drips").get().await?;
    expect_timeout(dripping.read::<String>().await.unwrap_err(), 60);
    let mut stalling = client.target("/stalls").get().await?.stream().await?;
    assert_eq!(stalling.chunk().await?.unwrap(), "a");
    expect_timeout(stalling.chunk().await.unwrap_err(), 90);
    let upload = StreamingOutput::from_stream(self::stalling());
    expect_timeout(client.target("/count").post(upload).await.unwrap_err(), 120);
    let hasty = client.target("/silent").timeout(Duration::from_secs(1));
    expect_timeout(hasty.get().await.unwrap_err(), 121);
    Ok(())
}

#[tokio::test(start_paused = true)]
async fn an_upload_waits_for_a_server_that_does_not_read() {
    let made = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&made);
    let pieces = stream::iter(0..1000).map(move |_| {
        counter.fetch_add(1, Ordering::Relaxed);
        io::Result::Ok(vec![0; 16 * 1024])
    });
    let reads_once = async |body: Body| {
        let mut body = body.into_data_stream();
        body.next().await;
        std::future::pending::<()>().await
    };
    let target = over(Router::new().fallback(reads_once)).target("/");
    let error = target.post(StreamingOutput::from_stream(pieces)).await;
    assert_eq!(error.unwrap_err().kind(), ClientErrorKind::Timeout);
    assert!((1..10).contains(&made.load(Ordering::Relaxed)), "{made:?}");
}

#[tokio::test(start_paused = true)]
async fn a_stream_that_keeps_moving_has_no_deadline() -> jaxrs::Result<()> {
    let client = over(router());
    let mut download = client.target("/drips").get().await?.stream().await?;
    assert_eq!(download.read_to_end(&mut Vec::new()).await?, 5);
    let upload = client
        .target("/count")
        .post(StreamingOutput::from_stream(dripping()));
    assert_eq!(upload.await?.read::<u8>().await?, 5);
    let patient = client.target("/drips").timeout(Duration::MAX);
    assert_eq!(patient.get().await?.read::<String>().await?, "aaaaa");
    Ok(())
}
