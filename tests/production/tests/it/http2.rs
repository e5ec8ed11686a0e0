//! The settings of HTTP/2, and tunnels.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::time::Duration;

use hyper::ext::Protocol as Tunnelled;
use hyper_util::rt::{TokioExecutor, TokioIo};
use jaxrs::body::Body;
use jaxrs::server::Serve;
use jaxrs::{Application, Limits, http};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::*;

const SETTINGS: u8 = 4;
const PING: u8 = 6;
const WINDOW_UPDATE: u8 = 8;

/// The client's preface, and a SETTINGS frame that changes nothing.
const OPENING: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0";

/// The payload of the next frame of that type.
async fn next_frame(io: &mut (impl AsyncRead + Unpin), wanted: u8) -> Vec<u8> {
    loop {
        let mut head = [0; 9];
        soon(io.read_exact(&mut head)).await.unwrap();
        let mut payload = vec![0; u32::from_be_bytes([0, head[0], head[1], head[2]]) as usize];
        io.read_exact(&mut payload).await.unwrap();
        if head[3] == wanted {
            return payload;
        }
    }
}

/// What a server tells a new client.
#[derive(Debug, PartialEq)]
pub(crate) struct Offer {
    streams: u32,
    stream_window: u32,
    connection_window: u32,
    pub(crate) has_extended_connect: bool,
}

impl Offer {
    pub(crate) async fn over(mut io: impl AsyncRead + AsyncWrite + Unpin) -> Self {
        let number = |bytes: &[u8]| u32::from_be_bytes(bytes.try_into().unwrap());
        io.write_all(OPENING).await.unwrap();
        let settings = next_frame(&mut io, SETTINGS).await;
        let settings: BTreeMap<_, _> = (settings.chunks(6))
            .map(|setting| (setting[1], number(&setting[2..])))
            .collect();
        Self {
            streams: settings[&3],
            stream_window: settings[&4],
            connection_window: 65_535 + number(&next_frame(&mut io, WINDOW_UPDATE).await),
            has_extended_connect: settings.get(&8) == Some(&1),
        }
    }
}

async fn start(configure: impl FnOnce(Serve) -> Serve) -> Server {
    Server::with(Application::builder().build().unwrap(), configure).await
}

async fn offer(configure: impl FnOnce(Serve) -> Serve) -> (u32, u32, u32, bool) {
    let server = start(configure).await;
    let offer = Offer::over(server.raw().await.0).await;
    (
        offer.streams,
        offer.stream_window,
        offer.connection_window,
        offer.has_extended_connect,
    )
}

#[tokio::test]
async fn the_connections_window_has_room_for_every_streams() {
    assert_eq!(offer(|serve| serve).await, (200, 256 << 10, 50 << 20, true));
    assert_eq!(
        offer(|serve| serve.http2_max_streams(8).http2_stream_window(1 << 20)).await,
        (8, 1 << 20, 8 << 20, true)
    );
}

#[tokio::test]
async fn settings_reach_the_client_within_the_protocols_bounds() {
    const GREATEST: u32 = (1 << 31) - 1;
    let all = |number: u32| {
        move |serve: Serve| {
            let serve = serve.http2_max_streams(number).http2_stream_window(number);
            serve.http2_extended_connect(false)
        }
    };
    assert_eq!(
        offer(all(u32::MAX)).await,
        (u32::MAX, GREATEST, GREATEST, false)
    );
    assert_eq!(
        offer(|serve| all(0)(serve).http2_connection_window(1 << 20)).await,
        (1, 65_535, 1 << 20, false)
    );
}

#[tokio::test]
async fn a_client_that_answers_no_ping_is_dropped_and_logged() {
    let wait = Duration::from_millis(50);
    let server = start(|serve| serve.http2_keep_alive(wait, wait)).await;
    let mut raw = server.raw().await;
    raw.0.write_all(OPENING).await.unwrap();
    next_frame(&mut raw.0, PING).await;
    raw.rest().await.unwrap();
    drop(raw);
    Log::wait_for("did not answer a ping limit=\"http2_keep_alive\" peer=127.0.0.1:").await;
}

#[tokio::test]
async fn a_client_that_answers_pings_stays() {
    let server =
        start(|serve| serve.http2_keep_alive(Duration::from_millis(5), Duration::MAX)).await;
    let mut client = server.connect(Protocol::Http2).await;
    for _ in 0..3 {
        assert_eq!(client.send(get("/")).await.status, 404);
        tokio::time::sleep(Duration::from_millis(30)).await;
    }
}

/// Echoes what comes over an upgraded connection or a tunnel.
async fn echo(mut request: http::Request<Body>) -> Result<http::Response<Body>, Infallible> {
    let upgrade = hyper::upgrade::on(&mut request);
    tokio::spawn(async {
        let (mut input, mut output) = tokio::io::split(TokioIo::new(upgrade.await.unwrap()));
        tokio::io::copy(&mut input, &mut output).await
    });
    let protocol = request.extensions().get::<Tunnelled>();
    let response = match protocol.map(Tunnelled::as_str) {
        Some(name) => http::Response::builder().header("x-protocol", name),
        None => http::Response::builder()
            .status(101)
            .header("upgrade", "echo"),
    };
    Ok(response.body(Body::empty()).unwrap())
}

const HEAD_TIMEOUT: Duration = Duration::from_millis(400);

async fn start_echo() -> Server {
    let limits = Limits::default().with_head_timeout(HEAD_TIMEOUT);
    Server::with(tower::service_fn(echo), |serve| {
        serve.timeouts_from(&limits)
    })
    .await
}

async fn assert_echoes_past_the_head_timeout(mut io: impl AsyncRead + AsyncWrite + Unpin) {
    for pause in [Duration::ZERO, HEAD_TIMEOUT * 2] {
        tokio::time::sleep(pause).await;
        io.write_all(b"!").await.unwrap();
        assert_eq!(soon(io.read_u8()).await.unwrap(), b'!');
    }
}

#[tokio::test]
async fn extended_connect_opens_a_tunnel_that_may_be_silent() {
    let server = start_echo().await;
    let stream = TokioIo::new(TcpStream::connect(server.address).await.unwrap());
    let handshake = hyper::client::conn::http2::handshake(TokioExecutor::new(), stream);
    let (mut sender, driver) = handshake.await.unwrap();
    tokio::spawn(driver);
    let request = http::Request::connect("http://localhost/chat")
        .extension(Tunnelled::from_static("websocket"));
    let response = soon(sender.send_request(request.body(Body::empty()).unwrap())).await;
    let response = response.unwrap();
    assert_eq!(response.headers()["x-protocol"], "websocket");
    let tunnel = hyper::upgrade::on(response).await.unwrap();
    assert_echoes_past_the_head_timeout(TokioIo::new(tunnel)).await;
}

#[tokio::test]
async fn an_http_1_upgrade_may_be_silent_too() {
    let server = start_echo().await;
    let mut raw = server.raw().await;
    raw.write("GET / HTTP/1.1\r\nHost: x\r\nConnection: upgrade\r\nUpgrade: echo\r\n\r\n")
        .await;
    assert!(
        raw.text_through("\r\n\r\n")
            .await
            .starts_with("HTTP/1.1 101")
    );
    assert_echoes_past_the_head_timeout(raw.0).await;
}

#[tokio::test]
async fn the_preface_may_come_in_pieces_but_not_after_a_request() {
    let server = start(|serve| serve).await;
    for split in [1, 16, 18, 23] {
        let mut raw = server.raw().await;
        raw.0.write_all(&OPENING[..split]).await.unwrap();
        tokio::time::sleep(Duration::from_millis(10)).await;
        raw.0.write_all(&OPENING[split..]).await.unwrap();
        next_frame(&mut raw.0, SETTINGS).await;
    }

    let mut raw = server.raw().await;
    raw.write("HEAD / HTTP/1.1\r\nHost: x\r\n\r\n").await;
    raw.text_through("\r\n\r\n").await;
    raw.0.write_all(OPENING).await.unwrap();
    assert_eq!(raw.rest().await.unwrap_or_default(), "");
}
