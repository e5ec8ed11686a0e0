//! Writing `multipart/form-data`, in responses and from the client.

use std::collections::BTreeMap;
use std::io::{self, Write};

use futures_util::stream;
use jaxrs::body::StreamingOutput;
use jaxrs::http::{HeaderName, HeaderValue};
use jaxrs::multipart::{FilePart, FormData, Multipart, NewPart};
use jaxrs::prelude::*;
use jaxrs::provider::{Gzip, Xml};
use jaxrs::{Bytes, Entity};
use serde::{Deserialize, Serialize};

use crate::support::*;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    x: i32,
}

fn file_of(content: &[u8]) -> std::fs::File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(content).unwrap();
    file
}

struct Bracketed;

#[jaxrs::path("/")]
struct Forms;

#[resource]
impl Forms {
    #[get("mixed")]
    fn mixed(&self) -> FormData {
        let tag = (
            HeaderName::from_static("x-tag"),
            HeaderValue::from_static("1"),
        );
        FormData::new()
            .field("text", "é\r\n")
            .field("json", Entity::serde(Point { x: 1 }))
            .part(
                NewPart::new("xml", Entity::serde(Point { x: 2 })).content_type("application/xml"),
            )
            .part(
                NewPart::new("a\"\r\nb", &b"x"[..])
                    .file_name("表\".csv")
                    .header(tag.0, tag.1),
            )
    }

    #[get("empty")]
    fn empty(&self) -> FormData {
        FormData::new()
    }

    #[get("large")]
    fn large(&self) -> FormData {
        FormData::new().field("bytes", noise(100_000))
    }

    #[get("file")]
    fn file(&self) -> FormData {
        FormData::new()
            .field("file", file_of(&[b'a'; 100_000]))
            .field("last", "z")
    }

    #[get("bracketed")]
    #[name_binding(Bracketed)]
    fn bracketed(&self) -> FormData {
        self.file()
    }

    #[get("broken")]
    fn broken(&self) -> FormData {
        let items = [
            Ok(noise(100_000)),
            Err(io::Error::other("the disk is gone")),
        ];
        FormData::new().field("stream", StreamingOutput::from_stream(stream::iter(items)))
    }

    #[get("unwritable/{case}")]
    fn unwritable(&self, #[path_param] case: u8) -> FormData {
        let part = match case {
            0 => NewPart::new("bad", "x").content_type("text/plain\r\nx-forged: 1"),
            1 => NewPart::new("bad", "x").content_type("text/*"),
            2 => NewPart::new("bad", Entity::serde(Point { x: 1 })).content_type("image/png"),
            3 => NewPart::new("bad", Entity::serde(BTreeMap::from([((1, 2), 3)]))),
            _ => NewPart::new("bad", jaxrs::sse::EventStream::channel(1).1),
        };
        self.file().part(part)
    }

    #[post("mirror")]
    fn mirror(
        &self,
        #[header_param] content_length: Option<u64>,
        #[form_param(entity)] point: Point,
        #[form_param] file: FilePart,
    ) -> FormData {
        FormData::new()
            .field("has length", Entity::serde(content_length.is_some()))
            .field("point", Entity::serde(Point { x: -point.x }))
            .part(file)
    }
}

#[provider]
#[name_binding(Bracketed)]
struct Epilogue;

impl WriterInterceptor for Epilogue {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        cx.proceed().await?;
        Ok(cx.output().send("the end").await?)
    }
}

fn app() -> Application {
    let builder = Application::builder()
        .resource::<Forms>()
        .provider::<Epilogue>();
    builder
        .provider::<Xml>()
        .provider::<Gzip>()
        .build()
        .unwrap()
}

fn boundary(reply: &Reply) -> &str {
    let label = reply.header("content-type").unwrap();
    label
        .strip_prefix("multipart/form-data; boundary=")
        .unwrap()
}

#[tokio::test]
async fn each_part_goes_through_its_writer() {
    let reply = call(&app(), get("/mixed")).await;
    let expected = [
        "--B",
        "Content-Disposition: form-data; name=\"text\"",
        "Content-Type: text/plain; charset=utf-8",
        "",
        "é\r\n",
        "--B",
        "Content-Disposition: form-data; name=\"json\"",
        "Content-Type: application/json",
        "",
        "{\"x\":1}",
        "--B",
        "Content-Disposition: form-data; name=\"xml\"",
        "Content-Type: application/xml",
        "",
        "<Point><x>2</x></Point>",
        "--B",
        "Content-Disposition: form-data; name=\"a%22%0D%0Ab\"; filename=\"表%22.csv\"",
        "Content-Type: application/octet-stream",
        "x-tag: 1",
        "",
        "x",
        "--B--\r\n",
    ];
    assert_eq!(
        reply.ok().replace(boundary(&reply), "B"),
        expected.join("\r\n")
    );
    assert_ne!(
        boundary(&reply),
        boundary(&call(&app(), get("/mixed")).await)
    );
}

#[tokio::test]
async fn a_form_of_values_and_files_has_its_length() {
    let server = Server::start(app()).await;
    for (target, protocol) in [
        ("/large", Protocol::Http1),
        ("/file", Protocol::Http1),
        ("/file", Protocol::Http2),
    ] {
        let reply = server.send(protocol, get(target)).await;
        assert!(reply.body.len() > 100_000, "{target}");
        assert_eq!(
            reply.header("content-length"),
            Some(&*reply.body.len().to_string())
        );
    }
}

#[tokio::test]
async fn no_length_is_announced_that_an_interceptor_would_change() {
    let server = Server::start(app()).await;
    let reply = server.send(Protocol::Http1, get("/bracketed")).await;
    assert!(reply.ok().ends_with("--\r\nthe end"));

    let plain = server.send(Protocol::Http1, get("/file")).await;
    let reply = server
        .send(
            Protocol::Http1,
            get("/file").header("accept-encoding", "gzip"),
        )
        .await;
    let body = match reply.header("content-encoding") {
        Some(_) => gunzip(&reply.body),
        None => reply.body,
    };
    assert_eq!(body.len(), plain.body.len());
}

#[tokio::test]
async fn a_part_that_cannot_be_written_is_a_500_before_any_byte() {
    for case in 0..5 {
        call(&app(), get(&format!("/unwritable/{case}")))
            .await
            .problem(500);
    }
}

#[tokio::test]
async fn a_stream_that_fails_breaks_the_response_off() {
    let reply = open(&app(), get("/broken")).await;
    assert_eq!(reply.head.status, 200);
    assert!(reply.finish().await.is_err());
}

#[tokio::test]
async fn the_client_sends_and_reads_forms() -> jaxrs::Result<()> {
    let server = Server::start(app()).await;
    let base = jaxrs::client::Client::new().target(format!("http://{}", server.address));
    let content = noise(300_000);
    let file = NewPart::new("file", file_of(&content))
        .file_name("\"表\".bin")
        .content_type("image/png");
    let form = FormData::new()
        .field("point", Entity::serde(Point { x: 7 }))
        .part(file);

    let mut reply: Multipart = base
        .clone()
        .path("mirror")
        .post(form)
        .await?
        .read_custom()
        .await?;
    assert!(reply.next_part().await?.unwrap().read::<bool>().await?);
    assert_eq!(
        reply.next_part().await?.unwrap().read::<Point>().await?,
        Point { x: -7 }
    );
    let file = reply.next_part().await?.unwrap().into_file().await?;
    assert_eq!(
        (file.file_name(), file.media_type().as_str()),
        (Some("\"表\".bin"), "image/png")
    );
    assert_eq!(file.bytes(), &Bytes::from(content));
    assert!(reply.next_part().await?.is_none());

    let mut empty: Multipart = base.path("empty").get().await?.read_custom().await?;
    assert!(empty.next_part().await?.is_none());
    Ok(())
}
