//! Binding a provider or mounting the application does not change how an entity is read or written.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::extract::DefaultBodyLimit;
use axum::response::IntoResponse;
use jaxrs::body::BodyInput;
use jaxrs::model::Annotations;
use jaxrs::prelude::*;
use jaxrs::{Bytes, Entity, EntityType};
use tower::ServiceExt;

use crate::support::*;

const JSON: &str = "application/json";

#[derive(serde::Deserialize)]
struct Version(u8);

/// An error that axum answers with, and that holds a link.
struct Moved(Box<Ref>);

impl IntoResponse for Moved {
    fn into_response(self) -> axum::response::Response {
        (StatusCode::CONFLICT, axum::Json(self.0)).into_response()
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the upload failed")]
struct UploadError(#[from] io::Error);

#[jaxrs::path("/")]
struct Depot;

#[resource]
impl Depot {
    #[post("json")]
    fn json(&self, text: serde_json::Value) -> usize {
        text.to_string().len()
    }

    #[post("stream")]
    #[body_limit(4)]
    async fn stream(&self, mut input: BodyInput) -> Result<Bytes, UploadError> {
        Ok(input.bytes().await?)
    }

    #[get("disk")]
    fn disk(&self) -> io::Result<()> {
        Err(io::Error::other("the disk is full"))
    }

    #[post("version")]
    fn version(&self, version: Version) -> u8 {
        version.0
    }

    #[get("users/{id}")]
    fn user(&self, #[path_param] id: u8) -> Result<axum::Json<Ref>, Moved> {
        let link = Depot::uri().user(7).untyped();
        if id == 7 {
            Ok(axum::Json(link))
        } else {
            Err(Moved(Box::new(link)))
        }
    }

    #[get("literal")]
    fn literal(&self) -> &'static [u8; 2] {
        b"ok"
    }

    #[get("array")]
    fn array(&self) -> Response<[u8; 2]> {
        Response::ok(*b"ok")
    }

    #[get("boxed")]
    fn boxed(&self) -> Box<[u8]> {
        Box::new(*b"ok")
    }

    #[get("cow")]
    fn cow(&self) -> Cow<'static, [u8]> {
        Cow::Borrowed(b"ok")
    }

    #[get("boxed-text")]
    fn boxed_text(&self) -> Box<str> {
        "ok".into()
    }

    #[post("axum")]
    fn axum(&self, text: axum::Json<String>) -> usize {
        text.len()
    }

    #[post("axum-large")]
    #[body_limit(20 << 20)]
    fn axum_large(&self, text: axum::Json<String>) -> usize {
        text.len()
    }

    #[post("echo")]
    fn echo(&self, input: BodyInput) -> BodyInput {
        input
    }

    #[path("form")]
    fn form(&self, #[form_param] name: String) -> Named {
        Named(name)
    }
}

struct Named(String);

#[resource]
impl Named {
    #[post]
    fn both(&self, body: String) -> String {
        format!("{} in {body}", self.0)
    }
}

#[provider]
struct DiskFaults;

impl ErrorMapper for DiskFaults {
    type Error = io::Error;

    async fn to_response(&self, _: &io::Error, _: &RequestContext) -> jaxrs::Result<Response> {
        Ok(Problem::new(StatusCode::SERVICE_UNAVAILABLE).into())
    }
}

#[provider]
#[consumes("application/json")]
struct SecondVersion;

impl MessageBodyReader for SecondVersion {
    type Entity = Version;

    fn is_readable(&self, _: EntityType, _: &Annotations, media_type: &MediaType) -> bool {
        media_type.parameter("v").as_deref() == Some("2")
    }

    async fn read_from(&self, _: &mut ReaderContext<'_>) -> jaxrs::Result<Version> {
        Ok(Version(2))
    }
}

#[provider]
struct Shout;

impl MessageBodyWriter for Shout {
    type Entity = BodyInput;

    async fn write_to(
        &self,
        mut input: BodyInput,
        cx: &mut WriterContext<'_>,
    ) -> jaxrs::Result<()> {
        let loud = input.bytes().await?.to_ascii_uppercase();
        Ok(cx.output().send(loud).await?)
    }
}

#[provider]
struct CountReads {
    #[inject]
    count: Arc<AtomicUsize>,
}

impl ReaderInterceptor for CountReads {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        self.count.fetch_add(1, Ordering::Relaxed);
        cx.proceed().await
    }
}

fn builder() -> jaxrs::ApplicationBuilder {
    Application::builder().resource::<Depot>()
}

fn json_of(length: usize) -> String {
    format!("\"{}\"", "x".repeat(length))
}

#[tokio::test]
async fn a_refusal_is_not_an_io_error() {
    let app = builder().provider::<DiskFaults>().build().unwrap();
    call(&app, post("/json", JSON).body(json_of(11 << 20)))
        .await
        .problem(413);
    call(&app, post("/stream", JSON).body("12345"))
        .await
        .problem(413);
    call(&app, get("/disk")).await.problem(503);
}

#[tokio::test]
async fn a_reader_for_one_parameter_of_a_media_type_is_asked() {
    let app = builder().provider::<SecondVersion>().build().unwrap();
    for (label, version) in [("application/json;v=2", "2"), (JSON, "1")] {
        assert_eq!(
            call(&app, post("/version", label).body("1")).await.ok(),
            version
        );
    }
}

#[tokio::test]
async fn a_link_in_an_axum_response_is_absolute() {
    let [_, mounted] = Server::alone_and_mounted(builder().build().unwrap()).await;
    for path in ["/users/7", "/users/8"] {
        let reply = mounted.send(Protocol::Http1, get(path)).await;
        assert_eq!(reply.text(), r#""http://localhost/api/users/7""#);
    }
}

#[tokio::test]
async fn bytes_and_text_are_sent_as_they_are_whatever_holds_them() {
    let app = builder().build().unwrap();
    for path in ["/literal", "/array", "/boxed", "/cow", "/boxed-text"] {
        assert_eq!(call(&app, get(path)).await.ok(), "ok", "{path}");
    }
}

#[tokio::test]
async fn axums_extractors_work_under_our_limits() {
    let app = builder().build().unwrap();
    for (path, allowed, refused) in [
        ("/axum", 3_000_000, 11 << 20),
        ("/axum-large", 11 << 20, 21 << 20),
    ] {
        let reply = call(&app, post(path, JSON).body(json_of(allowed))).await;
        assert_eq!(reply.ok(), allowed.to_string());
        let whole = post(path, JSON).body(json_of(refused));
        let in_pieces = post(path, JSON).in_pieces(json_of(refused), 1 << 16);
        for request in [whole, in_pieces] {
            assert_eq!(
                call(&app, request).await.problem(413)["limit"],
                "entity_size"
            );
        }
    }
}

#[tokio::test]
async fn the_hosts_body_limit_still_holds_for_axums_extractors() {
    let router = axum::Router::new().mount("/", builder().build().unwrap());
    let router = router.layer(DefaultBodyLimit::max(8));
    for (path, status) in [("/axum", 413), ("/axum-large", 200)] {
        let request = post(path, JSON).body(json_of(9)).0;
        let reply = router.clone().oneshot(request).await.unwrap();
        assert_eq!(reply.status(), status, "{path}");
    }
}

#[tokio::test]
async fn a_writer_for_a_stream_type_is_used() {
    let app = builder().provider::<Shout>().build().unwrap();
    assert_eq!(
        call(&app, post("/echo", "text/plain").body("hey"))
            .await
            .ok(),
        "HEY"
    );
}

#[tokio::test]
async fn a_body_passes_each_reader_interceptor_once() {
    let count = Arc::<AtomicUsize>::default();
    let app = builder()
        .bind(count.clone())
        .provider::<CountReads>()
        .build()
        .unwrap();
    let form = post("/form", "application/x-www-form-urlencoded").body("name=Ada");
    assert_eq!(call(&app, form).await.ok(), "Ada in name=Ada");
    assert_eq!(count.load(Ordering::Relaxed), 1);
}
