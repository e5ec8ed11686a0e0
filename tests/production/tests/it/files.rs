//! Files as return values, with byte ranges.

use std::io;
use std::path::PathBuf;

use jaxrs::headers::EntityTag;
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use tempfile::NamedTempFile;

use crate::support::*;

const LENGTH: usize = 100_000;

#[jaxrs::path("/")]
struct Files {
    #[inject]
    path: PathBuf,
}

#[resource]
impl Files {
    #[get("async")]
    async fn tagged(&self) -> io::Result<Response<tokio::fs::File>> {
        let file = tokio::fs::File::open(&self.path).await?;
        Ok(Response::ok(file).etag(EntityTag::strong("v1")))
    }

    #[get("std")]
    fn plain(&self) -> io::Result<std::fs::File> {
        std::fs::File::open(&self.path)
    }

    #[get("untyped")]
    fn untyped(&self) -> io::Result<Response> {
        Ok(Response::ok(std::fs::File::open(&self.path)?))
    }
}

fn app(content: &[u8]) -> (NamedTempFile, Application) {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    let builder = Application::builder()
        .bind(file.path().to_owned())
        .resource::<Files>();
    (file, builder.provider::<Gzip>().build().unwrap())
}

#[tokio::test]
async fn a_file_has_its_length_and_date() {
    let (_file, app) = app(&noise(LENGTH));
    let server = Server::start(app).await;
    for protocol in PROTOCOLS {
        for path in ["/async", "/std", "/untyped"] {
            for (method, body) in [("GET", noise(LENGTH)), ("HEAD", Vec::new())] {
                let reply = server.send(protocol, request(method, path)).await;
                assert_eq!(reply.header("content-length"), Some("100000"));
                assert_eq!(reply.header("accept-ranges"), Some("bytes"));
                assert!(reply.header("last-modified").is_some());
                assert!(reply.body == body, "{method} {path} {protocol:?}");
            }
        }
    }
}

#[tokio::test]
async fn a_range_is_a_206_and_is_never_compressed() {
    let (_file, app) = app(&noise(LENGTH));
    let server = Server::start(app).await;
    for protocol in PROTOCOLS {
        for (range, first, last) in [
            ("bytes=0-0", 0, 0),
            ("bytes=10-50009", 10, 50_009),
            ("bytes=99990-", 99_990, 99_999),
            ("bytes=-5", 99_995, 99_999),
            ("bytes=70000-999999", 70_000, 99_999),
        ] {
            let request = get("/std")
                .header("range", range)
                .header("accept-encoding", "gzip");
            let reply = server.send(protocol, request).await;
            assert_eq!(reply.status, 206);
            assert_eq!(
                reply.header("content-range"),
                Some(&*format!("bytes {first}-{last}/100000"))
            );
            assert_eq!(
                reply.header("content-length"),
                Some(&*(last - first + 1).to_string())
            );
            assert!(reply.body == noise(LENGTH)[first..=last], "{range}");
        }
    }
}

#[tokio::test]
async fn a_range_past_the_end_is_a_416() {
    let (_file, app) = app(b"0123456789");
    let reply = call(&app, get("/std").header("range", "bytes=10-")).await;
    reply.problem(416);
    assert_eq!(reply.header("content-range"), Some("bytes */10"));
}

#[tokio::test]
async fn a_stale_or_unusable_range_gets_the_whole_file() {
    let (_file, app) = app(b"0123456789");
    let date = call(&app, get("/async"))
        .await
        .header("last-modified")
        .unwrap()
        .to_owned();
    for (range, condition, expected) in [
        ("bytes=8-", "\"v1\"", (206, "89")),
        ("bytes=8-", &date, (206, "89")),
        ("bytes=8-", "\"v0\"", (200, "0123456789")),
        ("bytes=0-1,4-5", "\"v1\"", (200, "0123456789")),
        ("bytes=x", "\"v1\"", (200, "0123456789")),
    ] {
        let reply = call(
            &app,
            get("/async")
                .header("range", range)
                .header("if-range", condition),
        )
        .await;
        assert_eq!(
            (reply.status, reply.text()),
            expected,
            "{range} {condition}"
        );
    }
}

#[tokio::test]
async fn an_empty_file_is_an_empty_body() {
    let (_file, app) = app(b"");
    let reply = call(&app, get("/std")).await;
    assert_eq!(
        (reply.ok(), reply.header("content-length")),
        ("", Some("0"))
    );
}

#[tokio::test]
async fn a_file_that_shrinks_breaks_the_response_off() {
    let (file, app) = app(&noise(1_000_000));
    let response = open(&app, get("/std")).await;
    file.as_file().set_len(500_000).unwrap();
    assert!(response.finish().await.is_err());
}

#[tokio::test]
async fn a_range_of_another_version_is_a_412() {
    let (_file, app) = app(&noise(LENGTH));
    for (path, name, value, status) in [
        ("/async", "if-match", "\"v1\"", 206),
        ("/async", "if-match", "\"v0\"", 412),
        ("/std", "if-match", "\"v0\"", 412),
        (
            "/std",
            "if-unmodified-since",
            "Wed, 15 Jan 2020 12:00:00 GMT",
            412,
        ),
        ("/async", "if-none-match", "\"v1\"", 304),
    ] {
        let reply = call(
            &app,
            get(path).header("range", "bytes=10-").header(name, value),
        )
        .await;
        assert_eq!(reply.status, status, "{path} {name}: {value}");
    }
}

#[tokio::test]
async fn a_range_has_the_vary_of_the_whole() {
    let (_file, app) = app(&noise(LENGTH));
    let reply = call(&app, get("/async").header("range", "bytes=0-9")).await;
    assert_eq!(
        (reply.status, reply.header("vary")),
        (206, Some("Accept-Encoding"))
    );
}
