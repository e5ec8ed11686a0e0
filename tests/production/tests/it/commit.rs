//! The committing output: what is still possible before the head goes out, and what after.

use jaxrs::ApplicationBuilder;
use jaxrs::body::StreamingOutput;
use jaxrs::prelude::*;

use crate::support::*;

#[jaxrs::path("/")]
struct Bodies {
    #[inject]
    steps: Steps,
}

#[resource]
impl Bodies {
    #[get("stream/{length}")]
    fn stream(
        &self,
        #[path_param] length: usize,
        #[query_param(default = false)] fail: bool,
        #[query_param] announce: Option<usize>,
    ) -> Response<StreamingOutput> {
        let response = Response::ok(StreamingOutput::new(move |mut output| async move {
            for piece in noise(length).chunks(1000) {
                output.send(piece.to_vec()).await?;
            }
            match fail {
                true => Err(HttpError::new(StatusCode::CONFLICT, "planted").into()),
                false => Ok(()),
            }
        }));
        match announce {
            Some(length) => response.header("content-length", length),
            None => response,
        }
    }

    #[get("memory/{length}")]
    fn memory(&self, #[path_param] length: usize) -> Vec<u8> {
        noise(length)
    }

    #[get("flush")]
    fn flush(&self) -> StreamingOutput {
        let steps = self.steps.clone();
        StreamingOutput::new(|mut output| async move {
            output.send("first").await?;
            let before = output.is_committed();
            output.commit().await?;
            steps.go_on.raised().await;
            Ok(output
                .send(format!("{before} {}", output.is_committed()))
                .await?)
        })
    }

    #[head("described")]
    fn described(&self) -> Response {
        Response::new(StatusCode::OK).header("content-length", 1234)
    }
}

/// Sets a header once the writer has returned.
#[provider]
struct LateHeader;

impl WriterInterceptor for LateHeader {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        cx.proceed().await?;
        cx.headers_mut().insert("x-late", "yes".parse()?);
        Ok(())
    }
}

#[provider]
struct StatusOnRequest;

impl ResponseFilter for StatusOnRequest {
    async fn filter(
        &self,
        request: &mut RequestContext,
        response: &mut Response,
    ) -> jaxrs::Result<()> {
        if let Some(status) = request.headers().get("x-status") {
            response.set_status(status.to_str()?.parse()?);
        }
        Ok(())
    }
}

fn builder(steps: &Steps) -> ApplicationBuilder {
    Application::builder()
        .bind(steps.clone())
        .resource::<Bodies>()
}

fn app() -> Application {
    let builder = builder(&Steps::default()).provider::<LateHeader>();
    builder.provider::<StatusOnRequest>().build().unwrap()
}

#[tokio::test]
async fn up_to_8192_bytes_get_a_length_and_late_headers() {
    for server in Server::alone_and_mounted(app()).await {
        for protocol in PROTOCOLS {
            let fits = server.send(protocol, get("/stream/8192")).await;
            assert_eq!(fits.header("content-length"), Some("8192"));
            assert_eq!(
                (fits.header("x-late"), &fits.body),
                (Some("yes"), &noise(8192))
            );

            let overflows = server.send(protocol, get("/stream/8193")).await;
            assert_eq!(overflows.header("content-length"), None);
            assert_eq!(
                (overflows.header("x-late"), &overflows.body),
                (None, &noise(8193))
            );
        }
    }
}

#[tokio::test]
async fn the_buffer_can_be_resized_or_turned_off() {
    for (buffer, length, expected) in [
        (100_000, 100_000, Some("100000")),
        (100_000, 100_001, None),
        (0, 1, None),
        (0, 0, Some("0")),
    ] {
        let app = builder(&Steps::default())
            .commit_buffer(buffer)
            .build()
            .unwrap();
        let reply = call(&app, get(&format!("/stream/{length}"))).await;
        assert_eq!(
            (reply.header("content-length"), &reply.body),
            (expected, &noise(length))
        );
    }
}

#[tokio::test]
async fn an_entity_in_memory_keeps_its_length_at_any_size() {
    for app in [
        app(),
        builder(&Steps::default()).commit_buffer(0).build().unwrap(),
    ] {
        let reply = call(&app, get("/memory/300000")).await;
        assert_eq!(reply.header("content-length"), Some("300000"));
        assert!(reply.body == noise(300_000));
    }
}

#[tokio::test]
async fn a_flush_sends_what_was_written_while_the_writer_waits() {
    for protocol in PROTOCOLS {
        let steps = Steps::default();
        let server = Server::start(builder(&steps).build().unwrap()).await;
        let mut client = server.connect(protocol).await;
        let mut response = client.open(get("/flush")).await.unwrap();
        assert_eq!(response.text_through("first").await, "first");
        steps.go_on.raise();
        assert_eq!(response.finish().await.unwrap().ok(), "false true");
    }
}

#[tokio::test]
async fn head_has_the_length_of_get_or_none() {
    for server in Server::alone_and_mounted(app()).await {
        for protocol in PROTOCOLS {
            let mut client = server.connect(protocol).await;
            for (path, length) in [
                ("/memory/5", Some("5")),
                ("/stream/5", Some("5")),
                ("/stream/20000", None),
                ("/stream/20000?announce=20000", Some("20000")),
                ("/described", Some("1234")),
            ] {
                let reply = client.send(request("HEAD", path)).await;
                assert_eq!(
                    (reply.ok(), reply.header("content-length")),
                    ("", length),
                    "{path} {protocol:?}"
                );
            }
        }
    }
}

#[tokio::test]
async fn a_204_or_304_has_no_body_and_no_length() {
    let servers = Server::alone_and_mounted(app()).await;
    for status in ["204", "304"] {
        for path in ["/memory/5", "/stream/20000?announce=20000"] {
            let request = || get(path).header("x-status", status);
            let mut replies = vec![call(&app(), request()).await];
            for server in &servers {
                for protocol in PROTOCOLS {
                    replies.push(server.send(protocol, request()).await);
                }
            }
            for reply in replies {
                assert_eq!(reply.status.to_string(), status);
                assert_eq!((reply.text(), reply.header("content-length")), ("", None));
            }
        }
    }
}

#[tokio::test]
async fn a_failure_before_the_commit_leaves_only_the_error() {
    let server = Server::start(app()).await;
    for protocol in PROTOCOLS {
        let reply = server
            .send(protocol, get("/stream/10?fail=true&announce=5000"))
            .await;
        assert_eq!(reply.problem(409)["detail"], "planted");
        assert_eq!(
            reply.header("content-length"),
            Some(&*reply.body.len().to_string())
        );
    }
}

#[tokio::test]
async fn a_failure_after_the_commit_breaks_the_response_off() {
    for server in Server::alone_and_mounted(app()).await {
        for protocol in PROTOCOLS {
            let mut client = server.connect(protocol).await;
            let response = client.open(get("/stream/100000?fail=true")).await.unwrap();
            assert_eq!(response.head.status, 200);
            assert!(response.finish().await.is_err(), "{protocol:?}");
            if protocol == Protocol::Http2 {
                assert_eq!(client.send(get("/memory/0")).await.status, 200);
            }
        }
    }
}

#[tokio::test]
async fn http_10_learns_of_a_failure_by_a_reset() {
    let server = Server::start(app()).await;
    for fail in [false, true] {
        let mut raw = server.raw().await;
        raw.write(&format!("GET /stream/100000?fail={fail} HTTP/1.0\r\n\r\n"))
            .await;
        assert_eq!(raw.rest().await.is_err(), fail);
    }
}

#[tokio::test]
async fn an_announced_length_never_makes_a_bad_body_look_complete() {
    let server = Server::start(app()).await;
    for protocol in PROTOCOLS {
        let right = server
            .send(protocol, get("/stream/50000?announce=50000"))
            .await;
        assert_eq!(
            (right.header("content-length"), &right.body),
            (Some("50000"), &noise(50_000))
        );

        for query in [
            "announce=50001",
            "announce=49999",
            "announce=33000",
            "announce=50000&fail=true",
        ] {
            let mut client = server.connect(protocol).await;
            let reply = client
                .try_send(get(&format!("/stream/50000?{query}")))
                .await;
            assert!(reply.is_err(), "{query} {protocol:?}");
        }
    }
    let errors = Log::take_errors();
    assert!(
        errors[0].contains("1 bytes short of its Content-Length"),
        "{errors:?}"
    );
    assert!(
        errors[1].contains("longer than its Content-Length"),
        "{errors:?}"
    );
}
