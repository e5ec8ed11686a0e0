//! Streams of serde values, as JSON arrays and as JSON lines.

use std::borrow::Cow;
use std::io;

use futures_util::{Stream, StreamExt, stream};
use jaxrs::body::JsonStream;
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use jaxrs::{ApplicationBuilder, Limits};
use serde::{Deserialize, Serialize};

use crate::support::*;

const ARRAY: &str = "application/json";
const LINES: &str = "application/x-ndjson";

#[derive(Serialize, Deserialize)]
struct Row {
    n: u32,
}

#[jaxrs::path("/")]
struct Rows;

#[resource]
impl Rows {
    #[get("count/{count}")]
    fn count(&self, #[path_param] count: u32) -> impl Stream<Item = Row> + use<> {
        stream::iter(0..count).map(|n| Row { n })
    }

    #[get("failing/{count}")]
    fn failing(
        &self,
        #[path_param] count: u32,
    ) -> impl Stream<Item = Result<Row, HttpError>> + use<> {
        let rows = stream::iter(0..count).map(|n| Ok(Row { n }));
        rows.chain(stream::iter([
            Err(StatusCode::CONFLICT.into()),
            Ok(Row { n: 0 }),
        ]))
    }

    #[get("names")]
    fn names(&self) -> Response<JsonStream<&'static str>> {
        Response::ok(JsonStream::new(stream::iter(["a", "é\n"])))
    }

    #[get("untyped")]
    #[produces("application/json;charset=iso-8859-1")]
    fn untyped(&self) -> Response {
        Response::ok(JsonStream::new(stream::iter(["é"])))
    }

    #[get("text")]
    fn text(&self) -> impl Stream<Item = Cow<'static, str>> + use<> {
        stream::iter(["a".into(), "b".into()])
    }

    #[get("links")]
    fn links(&self) -> impl Stream<Item = Ref<Rows>> + use<> {
        stream::iter([Rows::uri()])
    }

    #[post("echo")]
    fn echo(&self, rows: JsonStream<Row>) -> JsonStream<Row> {
        rows
    }

    #[post("sum")]
    #[body_limit(1 << 20)]
    async fn sum(&self, mut rows: JsonStream<Row>) -> jaxrs::Result<u32> {
        let mut sum = 0;
        while let Some(row) = rows.try_next().await? {
            sum += row.n;
        }
        Ok(sum)
    }

    #[post("lenient")]
    async fn lenient(&self, rows: JsonStream<Row>) -> Vec<Option<u32>> {
        rows.map(|row| Some(row.ok()?.n)).collect().await
    }
}

fn builder() -> ApplicationBuilder {
    Application::builder().resource::<Rows>()
}

fn app() -> Application {
    builder().build().unwrap()
}

#[tokio::test]
async fn a_stream_of_values_is_an_array_or_lines_by_negotiation() {
    let app = app();
    for (target, accept, media_type, body) in [
        ("/count/2", "*/*", ARRAY, r#"[{"n":0},{"n":1}]"#),
        ("/count/2", LINES, LINES, "{\"n\":0}\n{\"n\":1}\n"),
        ("/count/0", ARRAY, ARRAY, "[]"),
        ("/count/0", LINES, LINES, ""),
        ("/names", ARRAY, ARRAY, r#"["a","é\n"]"#),
        ("/names", LINES, LINES, "\"a\"\n\"é\\n\"\n"),
        ("/links", ARRAY, ARRAY, r#"["http://localhost/"]"#),
    ] {
        let reply = call(&app, get(target).header("accept", accept)).await;
        assert_eq!(reply.ok(), body);
        assert_eq!(reply.header("content-type"), Some(media_type));
        assert_eq!(reply.header("vary"), Some("Accept"));
    }
    let xml = get("/count/2").header("accept", "application/xml");
    call(&app, xml).await.problem(406);
}

#[tokio::test]
async fn a_stream_is_utf_8_and_says_so() {
    let reply = call(&app(), get("/untyped")).await;
    assert_eq!(reply.ok(), r#"["é"]"#);
    let media_type: MediaType = reply.header("content-type").unwrap().parse().unwrap();
    assert_eq!(media_type.charset().as_deref(), Some("utf-8"));
}

#[tokio::test]
async fn a_stream_of_text_is_still_sent_as_it_is() {
    assert_eq!(call(&app(), get("/text")).await.ok(), "ab");
}

#[tokio::test]
async fn a_failure_before_the_commit_is_an_error_response() {
    for (target, accept) in [("/failing/0", ARRAY), ("/failing/3", LINES)] {
        let reply = call(&app(), get(target).header("accept", accept)).await;
        reply.problem(409);
    }
}

#[tokio::test]
async fn a_failure_half_way_breaks_the_body_and_leaves_no_valid_json() {
    for (accept, ending) in [(ARRAY, r#",{"n":4999}"#), (LINES, "{\"n\":4999}\n{")] {
        let request = || get("/failing/5000").header("accept", accept);
        let (mut reply, mut body) = (open(&app(), request()).await, Vec::new());
        while let Ok(chunk) = reply.chunk().await {
            body.extend(chunk.expect("it must not end cleanly"));
        }
        assert!(body.ends_with(ending.as_bytes()));

        let server = Server::start(app()).await;
        for protocol in PROTOCOLS {
            let mut client = server.connect(protocol).await;
            assert!(client.try_send(request()).await.is_err());
        }
    }
}

#[tokio::test]
async fn each_value_passes_through_before_the_next_is_sent() {
    for (media_type, first, second) in [
        (ARRAY, r#"[{"n":1}"#, r#",{"n":2}"#),
        (LINES, "{\"n\":1}\n", "{\"n\":2}\n"),
    ] {
        let (sender, request) = post("/echo", media_type).header("accept", media_type).fed();
        sender.send(Ok(first.into())).unwrap();
        let mut reply = open(&app(), request).await;
        assert_eq!(reply.text_through(first).await, first);
        sender.send(Ok(second.into())).unwrap();
        assert_eq!(reply.text_through(second).await, second);
    }
}

#[tokio::test]
async fn a_request_is_read_by_its_content_type() {
    let app = builder().provider::<Gzip>().build().unwrap();
    for (media_type, body) in [
        (ARRAY, "[ {\"n\": 1},\n {\"n\": 2} ]\n"),
        ("application/rows+json; charset=UTF-8", r#"[{"n":3}]"#),
        (LINES, "{\"n\":1}\r\n\r\n{\"n\":2}"),
        ("application/jsonl", "\u{feff}{\"n\":3}\n"),
    ] {
        let pieces = post("/sum", media_type).in_pieces(body, 1);
        assert_eq!(call(&app, pieces).await.ok(), "3");
        let packed = post("/sum", media_type).header("content-encoding", "gzip");
        assert_eq!(
            call(&app, packed.body(gzip(body.as_bytes()))).await.ok(),
            "3"
        );
    }
    assert_eq!(call(&app, post("/sum", LINES)).await.ok(), "0");
}

#[tokio::test]
async fn a_bad_body_is_refused_with_the_place_and_the_cause() {
    let deep = "[".repeat(200) + &"]".repeat(200);
    let cases: &[(&str, &[u8], u16, &str)] = &[
        (ARRAY, b"", 400, "the body is empty; expected a JSON array"),
        (
            ARRAY,
            b"{\"n\":1}\n",
            400,
            "JSON lines need the Content-Type",
        ),
        (
            ARRAY,
            br#"[{"n":1}"#,
            400,
            "after `[0]`: expected the rest of the array",
        ),
        (
            ARRAY,
            br#"[{"n":1},]"#,
            400,
            "after `[0]`: expected a value",
        ),
        (ARRAY, br#"[{"n":1}{"n":1}]"#, 400, "expected `,` or `]`"),
        (ARRAY, b"[][]", 400, "expected nothing after the array"),
        (
            ARRAY,
            br#"[{"n":1},{"n":-1}]"#,
            400,
            "at `[1].n`: invalid value",
        ),
        (
            LINES,
            b"{\"n\":1}\n{\"n\":1",
            400,
            "at `[1]`: EOF while parsing",
        ),
        (
            LINES,
            b"{\"n\":1} {\"n\":1}\n",
            400,
            "at `[0]`: trailing characters",
        ),
        (LINES, b"\"\xff\"\n", 400, "not valid UTF-8 at `[0]`"),
        (LINES, deep.as_bytes(), 400, "the limit of 128 levels"),
        (
            "application/json;charset=utf-16",
            b"[]",
            415,
            "must be in UTF-8",
        ),
        (
            "text/csv",
            b"1",
            415,
            "application/json, application/x-ndjson",
        ),
    ];
    let app = app();
    for &(media_type, body, status, cause) in cases {
        let reply = call(&app, post("/sum", media_type).body(body.to_vec())).await;
        let problem = reply.problem(status);
        assert!(
            problem["detail"].as_str().unwrap().contains(cause),
            "{problem}"
        );
    }
    let missing = call(&app, post("/sum", LINES).body("{\"n\":1}\n{}\n")).await;
    assert_eq!(missing.problem(400)["field"], "[1].n");
    let packed = post("/sum", LINES).header("content-encoding", "gzip");
    call(&app, packed.body(gzip(b"{}"))).await.problem(415);
}

#[tokio::test]
async fn an_upload_that_breaks_off_between_lines_is_an_error() {
    let pieces = [Ok("{\"n\":1}\n".into()), Err(io::Error::other("gone"))];
    let reply = call(&app(), post("/sum", LINES).stream(stream::iter(pieces))).await;
    reply.problem(400);
}

#[tokio::test]
async fn a_stream_goes_on_after_a_bad_value_and_ends_after_a_bad_body() {
    let lines = post("/lenient", LINES).body("{\"n\":1}\nnonsense\n{\"n\":3}\n");
    assert_eq!(call(&app(), lines).await.ok(), "[1,null,3]");
    let array = post("/lenient", ARRAY).body(r#"[{"n":1},2,{"n":3};{"n":4}]"#);
    assert_eq!(call(&app(), array).await.ok(), "[1,null,3,null]");
}

#[tokio::test]
async fn the_entity_limit_is_for_each_value_and_the_stream_limit_for_all() {
    let limits = Limits::default().with_entity_size(7).with_stream_size(100);
    let app = builder().limits(limits).build().unwrap();
    let lines = |count| "{\"n\":1}\n".repeat(count);
    assert_eq!(
        call(&app, post("/echo", LINES).body(lines(12)))
            .await
            .status,
        200
    );
    let long = call(&app, post("/echo", LINES).in_pieces(lines(13), 8)).await;
    assert_eq!(long.problem(413)["limit"], "stream_size");

    // `#[body_limit]` allows more values, but no larger one.
    assert_eq!(
        call(&app, post("/sum", LINES).body(lines(50))).await.ok(),
        "50"
    );
    for (media_type, start) in [(LINES, "{\"n\":1234"), (ARRAY, "[{\"n\":1234")] {
        let (sender, endless) = post("/sum", media_type).fed();
        sender.send(Ok(start.into())).unwrap();
        assert_eq!(
            call(&app, endless).await.problem(413)["limit"],
            "entity_size"
        );
    }
}
