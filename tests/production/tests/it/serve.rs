//! The server: protocols, the connection cap, time-outs and shutdown.

use std::net::SocketAddr;
use std::time::Duration;

use axum::extract::ConnectInfo;
use jaxrs::Limits;
use jaxrs::body::{Body, StreamingOutput};
use jaxrs::prelude::*;
use jaxrs::sse::EventStream;
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio::time::{Instant, sleep};

use crate::support::*;

const TIMEOUT: Duration = Duration::from_millis(400);

#[jaxrs::path("/")]
struct Site {
    #[inject]
    steps: Steps,
}

#[resource]
impl Site {
    #[get("peer")]
    fn peer(&self, #[context] request: &RequestContext) -> Option<String> {
        Some(request.peer_addr()?.ip().to_string())
    }

    #[get("held")]
    async fn held(&self) -> &'static str {
        let _cleanup = self.steps.ended.raise_on_drop();
        self.steps.started.raise();
        self.steps.go_on.raised().await;
        "finished"
    }

    #[get("events")]
    fn events(&self) -> EventStream {
        EventStream::new(futures_util::stream::pending())
    }

    #[get("endless")]
    fn endless(&self) -> StreamingOutput {
        let cleanup = self.steps.ended.raise_on_drop();
        StreamingOutput::new(|mut output| async move {
            let _cleanup = cleanup;
            loop {
                output.send(vec![0; 16 * 1024]).await?;
            }
        })
    }

    #[post("sum")]
    fn sum(&self, numbers: Vec<u64>, #[query_param] plus: u64) -> u64 {
        numbers.iter().sum::<u64>() + plus
    }

    #[get("zeros/{length}")]
    fn zeros(&self, #[path_param] length: usize) -> Vec<u8> {
        vec![0; length]
    }
}

fn app(steps: &Steps, limits: Limits) -> Application {
    Application::builder()
        .bind(steps.clone())
        .limits(limits)
        .resource::<Site>()
        .build()
        .unwrap()
}

fn default_app() -> Application {
    app(&Steps::default(), Limits::default())
}

#[tokio::test]
async fn a_router_is_served_with_its_own_routes_and_the_mounted_ones() {
    let own =
        |ConnectInfo(peer): ConnectInfo<SocketAddr>| async move { format!("axum {}", peer.ip()) };
    let router = axum::Router::new().route("/own", axum::routing::get(own));
    let server = Server::with(router.mount("/api", default_app()), |serve| serve).await;
    for protocol in PROTOCOLS {
        let mut client = server.connect(protocol).await;
        assert_eq!(client.send(get("/own")).await.ok(), "axum 127.0.0.1");
        assert_eq!(client.send(get("/api/peer")).await.ok(), "127.0.0.1");
    }
}

#[tokio::test]
async fn a_failing_tower_service_is_a_logged_500() {
    let failing = tower::service_fn(|_| async { Err::<jaxrs::http::Response<Body>, _>("planted") });
    let server = Server::with(failing, |serve| serve).await;
    assert_eq!(server.send(Protocol::Http1, get("/")).await.status, 500);
    assert!(Log::take_errors()[0].contains("planted"));
}

#[tokio::test]
async fn pipelined_requests_are_answered_in_order() {
    let server = Server::start(default_app()).await;
    let mut raw = server.raw().await;
    raw.write("GET /peer HTTP/1.1\r\nHost: x\r\n\r\nGET /nothing HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n").await;
    assert!(
        raw.text_through("127.0.0.1")
            .await
            .starts_with("HTTP/1.1 200")
    );
    assert!(raw.rest().await.unwrap().starts_with("HTTP/1.1 404"));
}

#[tokio::test]
async fn what_is_not_http_is_a_400_and_no_fault() {
    let server = Server::start(default_app()).await;
    let mut raw = server.raw().await;
    raw.write("\x16\x03\x01 hello\r\n\r\n").await;
    assert!(raw.rest().await.unwrap().starts_with("HTTP/1.1 400"));
    assert_eq!(Log::take_errors(), [""; 0]);
}

#[tokio::test]
async fn at_the_cap_a_client_waits_for_a_place() {
    let server = Server::with(default_app(), |serve| serve.max_connections(2)).await;
    let mut first = server.connect(Protocol::Http1).await;
    let mut second = server.connect(Protocol::Http2).await;
    let mut third = server.raw().await;
    third.write("GET /peer HTTP/1.1\r\nHost: x\r\n\r\n").await;
    for _ in 0..20 {
        first.send(get("/peer")).await.ok();
        second.send(get("/peer")).await.ok();
    }
    assert!(
        third.0.try_read(&mut [0]).is_err(),
        "it was served above the cap"
    );
    drop(first);
    assert!(
        third
            .text_through("127.0.0.1")
            .await
            .starts_with("HTTP/1.1 200")
    );
}

#[tokio::test(start_paused = true)]
async fn a_head_has_30_seconds() {
    let server = Server::start(default_app()).await;
    let (mut raw, start) = (server.raw().await, Instant::now());
    raw.write("GET /peer HTTP/1.1\r\nHo").await;
    assert_eq!(raw.0.read(&mut [0]).await.unwrap(), 0);
    assert!(
        (30..=37).contains(&start.elapsed().as_secs()),
        "{:?}",
        start.elapsed()
    );
}

#[tokio::test]
async fn a_head_may_be_slow_but_not_endless() {
    let app = app(
        &Steps::default(),
        Limits::default().with_head_timeout(TIMEOUT),
    );
    for server in Server::alone_and_mounted(app).await {
        let mut raw = server.raw().await;
        raw.write("GET /nothing HTTP/1.1\r\nHo").await;
        sleep(TIMEOUT * 3 / 4).await;
        raw.write("st: x\r\n\r\n").await;
        assert_eq!(raw.text_through("\r\n").await, "HTTP/1.1 404 Not Found\r\n");

        // Sending a byte now and then does not extend the timeout.
        let (mut raw, start) = (server.raw().await, Instant::now());
        raw.write("GET /peer HTTP/1.1\r\nX: ").await;
        until(|| raw.0.try_write(b"x").is_err()).await;
        assert!(start.elapsed() >= TIMEOUT);
    }
}

#[tokio::test]
async fn an_idle_connection_is_closed() {
    let server = Server::start(app(
        &Steps::default(),
        Limits::default().with_head_timeout(TIMEOUT),
    ))
    .await;
    for start in ["", "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"] {
        let mut raw = server.raw().await;
        raw.write(start).await;
        raw.rest().await.unwrap();
    }
    for protocol in PROTOCOLS {
        let mut client = server.connect(protocol).await;
        client.send(get("/peer")).await.ok();
        client.closed().await;
    }
}

#[tokio::test]
async fn a_slow_method_or_a_quiet_stream_outlasts_both_timeouts() {
    for protocol in PROTOCOLS {
        let (steps, limits) = (
            Steps::default(),
            Limits::default()
                .with_head_timeout(TIMEOUT)
                .with_stall_timeout(TIMEOUT),
        );
        let server = Server::start(app(&steps, limits)).await;
        let mut subscriber = server.connect(protocol).await;
        let mut events = subscriber.open(get("/events")).await.unwrap();
        let wait = async {
            tokio::select! {
                ended = events.chunk() => panic!("the event stream ended: {ended:?}"),
                () = sleep(TIMEOUT * 2) => steps.go_on.raise(),
            }
        };
        assert_eq!(
            tokio::join!(server.send(protocol, get("/held")), wait)
                .0
                .ok(),
            "finished"
        );
    }
}

#[tokio::test]
async fn a_client_that_stops_reading_loses_its_place() {
    for protocol in PROTOCOLS {
        for target in ["/endless", "/zeros/50000000"] {
            let steps = Steps::default();
            let app = app(&steps, Limits::default().with_stall_timeout(TIMEOUT));
            let server = Server::with(app, |serve| serve.max_connections(1)).await;
            let (mut client, start) = (server.connect(protocol).await, Instant::now());
            let response = client.open(get(target)).await.unwrap();

            server.send(protocol, get("/peer")).await.ok();
            assert!(start.elapsed() >= TIMEOUT);
            assert!(response.finish().await.is_err(), "{target} {protocol:?}");
            if target == "/endless" {
                steps.ended.raised().await;
            }
            assert_eq!(Log::take_errors(), [""; 0]);
        }
    }
}

#[tokio::test]
async fn a_client_that_reads_with_pauses_keeps_its_place() {
    const LENGTH: usize = 48 << 20;
    let limits = Limits::default()
        .with_head_timeout(TIMEOUT)
        .with_stall_timeout(TIMEOUT);
    let server = Server::start(app(&Steps::default(), limits)).await;
    for protocol in PROTOCOLS {
        let mut client = server.connect(protocol).await;
        let mut response = client.open(get(&format!("/zeros/{LENGTH}"))).await.unwrap();
        let mut read = 0;
        for share in 1..=4 {
            sleep(TIMEOUT / 2).await;
            while read < LENGTH * share / 4 {
                read += response.chunk().await.unwrap().unwrap().len();
            }
        }
        assert_eq!(response.chunk().await.unwrap(), None);
    }
}

#[tokio::test]
async fn shutdown_ends_event_streams_and_finishes_requests() {
    for protocol in PROTOCOLS {
        for index in 0..2 {
            let steps = Steps::default();
            let server =
                &mut Server::alone_and_mounted(app(&steps, Limits::default())).await[index];
            let (mut idle, mut subscriber) = (
                server.connect(protocol).await,
                server.connect(protocol).await,
            );
            idle.send(get("/peer")).await.ok();
            let events = subscriber.open(get("/events")).await.unwrap();

            let shut_down = async {
                steps.started.raised().await;
                server.begin_shutdown();
                assert_eq!(events.finish().await.unwrap().ok(), "");
                idle.closed().await;
                assert!(TcpStream::connect(server.address).await.is_err());
                assert!(!server.has_stopped());
                steps.go_on.raise();
            };
            assert_eq!(
                tokio::join!(server.send(protocol, get("/held")), shut_down)
                    .0
                    .ok(),
                "finished"
            );
            server.stopped().await;
            assert!(!Log::take().contains("shutdown timed out"));
        }
    }
}

#[tokio::test]
async fn shutdown_gives_up_at_its_deadline() {
    for protocol in PROTOCOLS {
        let steps = Steps::default();
        let mut server = Server::with(app(&steps, Limits::default()), |serve| {
            serve.shutdown_timeout(TIMEOUT)
        })
        .await;
        let mut client = server.connect(protocol).await;
        let shut_down = async {
            steps.started.raised().await;
            let start = Instant::now();
            server.begin_shutdown();
            server.stopped().await;
            assert!(start.elapsed() >= TIMEOUT);
        };
        assert!(
            tokio::join!(client.try_send(get("/held")), shut_down)
                .0
                .is_err()
        );
        steps.ended.raised().await;
        assert!(Log::take().contains("shutdown timed out"));
    }
}

#[tokio::test]
async fn every_setting_may_be_as_great_as_its_type_allows() {
    let limits = Limits::default()
        .with_entity_size(u64::MAX)
        .with_stream_size(u64::MAX)
        .with_parameters(usize::MAX)
        .with_multipart_parts(usize::MAX)
        .with_nesting(usize::MAX)
        .with_accept_entries(usize::MAX)
        .with_head_timeout(Duration::MAX)
        .with_stall_timeout(Duration::MAX);
    let mut server = Server::with(app(&Steps::default(), limits), |serve| {
        serve
            .max_connections(usize::MAX)
            .http2_max_streams(u32::MAX)
            .http2_stream_window(u32::MAX)
            .http2_connection_window(u32::MAX)
            .http2_keep_alive(Duration::MAX, Duration::MAX)
            .shutdown_timeout(Duration::MAX)
    })
    .await;
    for protocol in PROTOCOLS {
        let request = post("/sum?plus=4", "application/json").header("accept", "text/*, */*");
        let reply = server.send(protocol, request.in_pieces("[1, 2]", 1)).await;
        assert_eq!(reply.ok(), "7");
    }
    server.begin_shutdown();
    server.stopped().await;
    assert_eq!(Log::take_errors(), [""; 0]);
}

#[tokio::test]
async fn reaching_the_cap_is_logged_at_a_limited_rate() {
    let server = Server::with(default_app(), |serve| serve.max_connections(2)).await;
    let mut first = server.connect(Protocol::Http1).await;
    first.send(get("/peer")).await.ok();
    assert!(!Log::take().contains("max_connections"));

    let start = Instant::now();
    for _ in 0..20 {
        server.send(Protocol::Http1, get("/peer")).await.ok();
    }
    let lines = Log::take()
        .matches("WARN jaxrs: the server has reached its `max_connections` of 2")
        .count();
    assert!(
        (1..=1 + start.elapsed().as_secs() / 10).contains(&(lines as u64)),
        "{lines}"
    );
}

#[tokio::test]
async fn each_kind_of_timeout_is_logged_at_a_limited_rate() {
    let limits = Limits::default()
        .with_head_timeout(TIMEOUT)
        .with_stall_timeout(TIMEOUT);
    let server = Server::start(app(&Steps::default(), limits)).await;
    let (start, mut silent, mut stalled) = (Instant::now(), Vec::new(), Vec::new());
    for _ in 0..3 {
        silent.push(server.raw().await);
        let mut raw = server.raw().await;
        raw.write("GET /endless HTTP/1.1\r\nHost: x\r\n\r\n").await;
        stalled.push(raw);
    }
    for (mut silent, stalled) in silent.into_iter().zip(stalled) {
        silent.rest().await.unwrap();
        until(|| stalled.0.take_error().unwrap().is_some()).await;
    }
    let log = Log::take();
    for limit in ["head_timeout", "stall_timeout"] {
        let lines = log
            .matches(&format!("limit=\"{limit}\" peer=127.0.0.1:"))
            .count() as u64;
        assert!(
            (1..=1 + start.elapsed().as_secs() / 10).contains(&lines),
            "{log}"
        );
    }
}
