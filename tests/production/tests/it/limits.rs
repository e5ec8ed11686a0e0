//! Each limit at its default, just under and just over, on its own and mounted in axum.

use std::io;
use std::time::Duration;

use futures_util::{StreamExt, stream};
use jaxrs::body::BodyInput;
use jaxrs::multipart::Multipart;
use jaxrs::prelude::*;
use jaxrs::provider::{Cbor, Gzip, Xml};
use jaxrs::{Bytes, Limits, MultiMap};
use serde::de::IgnoredAny;
use tower::ServiceExt;

use crate::support::*;

const MIB: usize = 1 << 20;
const FORM: &str = "application/x-www-form-urlencoded";
const OCTETS: &str = "application/octet-stream";

#[derive(serde::Deserialize)]
struct Tree {
    a: Option<Box<Tree>>,
}

impl Tree {
    fn depth(&self) -> usize {
        1 + self.a.as_ref().map_or(0, |below| below.depth())
    }
}

#[jaxrs::path("/")]
struct Intake;

#[resource]
impl Intake {
    #[post("bytes")]
    fn bytes(&self, body: Bytes) -> usize {
        body.len()
    }

    #[post("text")]
    fn text(&self, body: String) -> usize {
        body.len()
    }

    #[post("ignored")]
    fn ignored(&self, _body: IgnoredAny) -> &'static str {
        "read"
    }

    #[post("tree")]
    fn tree(&self, tree: Tree) -> usize {
        tree.depth()
    }

    #[post("stream")]
    async fn stream(&self, mut input: BodyInput) -> io::Result<usize> {
        let mut length = 0;
        while let Some(chunk) = input.chunk().await? {
            length += chunk.len();
        }
        Ok(length)
    }

    #[post("small")]
    #[body_limit(100)]
    async fn small(&self, input: BodyInput) -> io::Result<usize> {
        self.stream(input).await
    }

    #[post("large")]
    #[body_limit(11 * MIB as u64)]
    fn large(&self, body: Bytes) -> usize {
        body.len()
    }

    #[get("query")]
    fn query(&self, #[query_param] a: Vec<String>) -> usize {
        a.len()
    }

    #[post("fields")]
    #[consumes("application/x-www-form-urlencoded", "multipart/form-data")]
    fn fields(&self, #[form_param] a: Vec<String>) -> usize {
        a.len()
    }

    #[post("map")]
    fn map(&self, form: MultiMap) -> usize {
        form.get_all("a").len()
    }

    #[post("parts")]
    async fn parts(&self, mut form: Multipart) -> Result<usize, HttpError> {
        let mut count = 0;
        while form.next_part().await?.is_some() {
            count += 1;
        }
        Ok(count)
    }

    #[path("down")]
    fn down(&self) -> Level {
        Level(1)
    }
}

struct Level(usize);

#[resource]
impl Level {
    #[get]
    fn depth(&self) -> usize {
        self.0
    }

    #[path("down")]
    fn down(&self) -> Level {
        Level(self.0 + 1)
    }
}

fn app(limits: Limits) -> Application {
    let builder = Application::builder().limits(limits).resource::<Intake>();
    builder
        .provider::<Gzip>()
        .provider::<Xml>()
        .provider::<Cbor>()
        .build()
        .unwrap()
}

struct Edge {
    limits: Limits,
    protocols: &'static [Protocol],
    size: usize,
    status: u16,
    name: &'static str,
}

fn edge(name: &'static str, size: usize, status: u16) -> Edge {
    Edge {
        limits: Limits::default(),
        protocols: &PROTOCOLS,
        size,
        status,
        name,
    }
}

impl Edge {
    /// A request of the limit's size passes, and one more is refused by the limit's name.
    async fn holds_for(&self, request: impl Fn(usize) -> Request) {
        for server in Server::alone_and_mounted(app(self.limits.clone())).await {
            for &protocol in self.protocols {
                server.send(protocol, request(self.size)).await.ok();
                let problem = server
                    .send(protocol, request(self.size + 1))
                    .await
                    .problem(self.status);
                assert_eq!(problem["limit"], self.name);
                assert!(
                    problem["detail"]
                        .as_str()
                        .unwrap()
                        .contains(&self.size.to_string()),
                    "{problem}"
                );
            }
        }
    }
}

#[tokio::test]
async fn an_entity_has_10_mib() {
    let edge = edge("entity_size", 10 * MIB, 413);
    edge.holds_for(|size| post("/bytes", OCTETS).body(vec![0; size]))
        .await;
    edge.holds_for(|size| post("/bytes", OCTETS).in_pieces(vec![0; size], MIB))
        .await;
}

#[tokio::test]
async fn an_entity_is_counted_after_decompression() {
    let mebibyte = gzip(&vec![0; MIB]);
    let bomb = |size| [mebibyte.repeat(size / MIB), gzip(&vec![0; size % MIB])].concat();
    let edge = Edge {
        protocols: &[Protocol::Http1],
        ..edge("entity_size", 10 * MIB, 413)
    };
    edge.holds_for(|size| {
        post("/bytes", OCTETS)
            .header("content-encoding", "gzip")
            .body(bomb(size))
    })
    .await;
}

#[tokio::test]
async fn every_reader_that_buffers_keeps_to_the_entity_limit() {
    let edge = Edge {
        limits: Limits::default().with_entity_size(1000),
        ..edge("entity_size", 1000, 413)
    };
    let part = String::from_utf8(multipart(&[("name=a", b"")])).unwrap();
    for (target, media_type, start) in [
        ("/text", "text/plain", ""),
        ("/tree", "application/json", "{}"),
        ("/tree", "application/xml", "<a/>"),
        ("/fields", FORM, "a="),
        ("/map", FORM, "a="),
        ("/fields", MULTIPART, &part),
    ] {
        edge.holds_for(|size| post(target, media_type).in_pieces(format!("{start:size$}"), 300))
            .await;
    }
}

#[tokio::test]
async fn a_stream_has_1_gib() {
    let (app, piece) = (app(Limits::default()), Bytes::from(vec![0; MIB]));
    let request = |target, extra| {
        let pieces = stream::repeat(piece.clone())
            .take(1024)
            .chain(stream::iter([piece.slice(..extra)]));
        post(target, OCTETS).stream(pieces.map(Ok))
    };
    assert_eq!(call(&app, request("/stream", 0)).await.ok(), "1073741824");
    assert_eq!(
        call(&app, request("/stream", 1)).await.problem(413)["limit"],
        "stream_size"
    );

    let router: axum::Router = axum::Router::new().mount("/api", app);
    for (extra, status) in [(0, 200), (1, 413)] {
        let Ok(response) = router
            .clone()
            .oneshot(request("/api/stream", extra).0)
            .await;
        assert_eq!(response.status(), status);
    }
}

#[tokio::test]
async fn the_stream_limit_covers_gzip_and_multipart() {
    let limits = Limits::default()
        .with_entity_size(10)
        .with_stream_size(5000);
    let edge = Edge {
        limits,
        ..edge("stream_size", 5000, 413)
    };
    edge.holds_for(|size| post("/stream", OCTETS).in_pieces(vec![0; size], 300))
        .await;
    edge.holds_for(|size| {
        post("/stream", OCTETS)
            .header("content-encoding", "gzip")
            .body(gzip(&vec![0; size]))
    })
    .await;
    let framing = multipart(&[("name=a", b"")]).len();
    edge.holds_for(|size| {
        post("/parts", MULTIPART).body(multipart(&[("name=a", &vec![0; size - framing])]))
    })
    .await;
}

#[tokio::test]
async fn a_method_can_have_a_lower_or_higher_limit() {
    edge("entity_size", 100, 413)
        .holds_for(|size| post("/small", OCTETS).body(vec![0; size]))
        .await;
    edge("entity_size", 11 * MIB, 413)
        .holds_for(|size| post("/large", OCTETS).body(vec![0; size]))
        .await;
}

#[tokio::test]
async fn an_announced_excess_is_refused_before_the_body_is_sent() {
    let server = Server::start(app(Limits::default())).await;
    for (target, length) in [("/bytes", 10 * MIB + 1), ("/stream", 1024 * MIB + 1)] {
        let mut raw = server.raw().await;
        raw.write(&format!(
            "POST {target} HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: {length}\r\n\r\n"
        ))
        .await;
        assert_eq!(
            raw.text_through("\r\n").await,
            "HTTP/1.1 413 Payload Too Large\r\n"
        );
    }
}

#[tokio::test]
async fn an_endless_body_is_refused_at_the_limit() {
    let endless = stream::repeat_with(|| Ok(Bytes::from_static(&[0; 65_536])));
    call(
        &app(Limits::default()),
        post("/bytes", OCTETS).stream(endless),
    )
    .await
    .problem(413);
}

#[tokio::test]
async fn a_query_or_form_has_10_000_parameters() {
    let edge = edge("parameters", 10_000, 400);
    for target in ["/fields", "/map"] {
        edge.holds_for(|count| post(target, FORM).body("a=1&".repeat(count)))
            .await;
    }
    // An HTTP/2 head is too small for that many.
    let edge = Edge {
        protocols: &[Protocol::Http1],
        ..edge
    };
    edge.holds_for(|count| get(&format!("/query?{}", "a=1&".repeat(count))))
        .await;
}

#[tokio::test]
async fn a_multipart_body_has_1000_parts() {
    for target in ["/parts", "/fields"] {
        let request =
            |count| post(target, MULTIPART).body(multipart(&vec![("name=a", &b"1"[..]); count]));
        edge("multipart_parts", 1000, 413).holds_for(request).await;
    }
}

fn nested(media_type: &str, levels: usize) -> Vec<u8> {
    let (start, innermost, end): (&[u8], &[u8], &[u8]) = match media_type {
        "application/json" => (br#"{"a":"#, b"{}", b"}"),
        "application/xml" => (b"<a>", b"<a/>", b"</a>"),
        _ => (b"\xA1\x61a", b"\xA0", b""),
    };
    [
        &start.repeat(levels - 1),
        innermost,
        &end.repeat(levels - 1),
    ]
    .concat()
}

#[tokio::test]
async fn json_xml_and_cbor_have_128_levels() {
    for media_type in ["application/json", "application/xml", "application/cbor"] {
        for target in ["/tree", "/ignored"] {
            let request = |levels| post(target, media_type).body(nested(media_type, levels));
            edge("nesting", 128, 400).holds_for(request).await;
            let problem = call(&app(Limits::default()), request(200_000))
                .await
                .problem(400);
            assert_eq!(problem["limit"], "nesting");
        }
    }
}

#[tokio::test]
async fn a_path_has_128_locators() {
    edge("nesting", 128, 400)
        .holds_for(|levels| get(&"/down".repeat(levels)))
        .await;
}

#[tokio::test]
async fn accept_has_64_entries() {
    let request = |count: usize| {
        get("/query")
            .header("accept", &"a/b,".repeat(count - 1))
            .header("accept", "*/*")
    };
    edge("accept_entries", 64, 400).holds_for(request).await;
}

#[tokio::test(start_paused = true)]
async fn a_body_may_stall_for_30_seconds_at_a_time() {
    let pausing = |target, millis| {
        post(target, OCTETS).stream(stream::iter(0..3).then(move |_| async move {
            tokio::time::sleep(Duration::from_millis(millis)).await;
            Ok("x".into())
        }))
    };
    let app = app(Limits::default());
    for target in ["/bytes", "/stream"] {
        assert_eq!(call(&app, pausing(target, 29_990)).await.ok(), "3");
        assert_eq!(
            call(&app, pausing(target, 30_010)).await.problem(408)["limit"],
            "stall_timeout"
        );
    }
    let router: axum::Router = axum::Router::new().mount("/api", app);
    for (millis, status) in [(29_990, 200), (30_010, 408)] {
        let Ok(response) = router
            .clone()
            .oneshot(pausing("/api/bytes", millis).0)
            .await;
        assert_eq!(response.status(), status);
    }
}

#[tokio::test]
async fn a_stalled_client_gets_its_408() {
    let limits = Limits::default().with_stall_timeout(Duration::from_millis(200));
    for server in Server::alone_and_mounted(app(limits)).await {
        for protocol in PROTOCOLS {
            let (sender, request) = post("/parts", MULTIPART).fed();
            sender
                .send(Ok(
                    "--edge\r\nContent-Disposition: form-data; name=a\r\n\r\n".into(),
                ))
                .unwrap();
            assert_eq!(
                server.send(protocol, request).await.problem(408)["limit"],
                "stall_timeout"
            );
        }
    }
}
