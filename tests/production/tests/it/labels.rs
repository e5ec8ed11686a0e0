//! The headers that describe a request, as real clients write them.

use jaxrs::Bytes;
use jaxrs::body::BodyInput;
use jaxrs::prelude::*;
use jaxrs::provider::Xml;

use crate::support::*;

const FORM: &str = "application/x-www-form-urlencoded";

#[derive(serde::Deserialize)]
struct Person {
    name: Option<String>,
}

/// Puts the body back as it was.
struct Logged;

/// Decodes the body, and leaves the header.
struct Decoded;

#[jaxrs::path("/")]
struct Desk;

#[resource]
impl Desk {
    #[post("field")]
    #[consumes("application/x-www-form-urlencoded", "multipart/form-data")]
    fn field(&self, #[form_param] name: Option<String>) -> String {
        name.unwrap_or_default()
    }

    #[post("logged")]
    #[name_binding(Logged)]
    fn logged(&self, #[form_param] name: Option<String>) -> String {
        name.unwrap_or_default()
    }

    #[post("decoded")]
    #[name_binding(Decoded)]
    fn decoded(&self, #[form_param] name: Option<String>) -> String {
        name.unwrap_or_default()
    }

    #[post("person")]
    #[consumes(
        "application/x-www-form-urlencoded",
        "application/json",
        "application/xml"
    )]
    fn person(&self, person: Person) -> String {
        person.name.unwrap_or_default()
    }

    #[post("axum")]
    fn axum(&self, person: axum::Form<Person>) -> String {
        person.0.name.unwrap_or_default()
    }

    #[post("text")]
    fn text(&self, text: String) -> String {
        text
    }

    #[post("bytes")]
    fn bytes(&self, bytes: Bytes) -> Bytes {
        bytes
    }

    #[post("stream")]
    fn stream(&self, input: BodyInput) -> BodyInput {
        input
    }

    #[post("nothing")]
    fn nothing(&self) -> &'static str {
        "Ada"
    }

    #[get("where")]
    fn place(
        &self,
        #[header_param("Host")] host: String,
        #[header_param("Cookie")] cookies: String,
        #[context] uri: &dyn UriInfo,
    ) -> String {
        format!("{host} {cookies} {}", uri.base_uri())
    }
}

#[provider]
#[name_binding(Logged)]
struct LogBody;

impl RequestFilter for LogBody {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        let body = request.input().bytes().await?;
        request.set_input(body);
        Ok(())
    }
}

#[provider]
#[name_binding(Decoded)]
struct Gunzip;

impl RequestFilter for Gunzip {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        let body = request.input().bytes().await?;
        request.set_input(Bytes::from(gunzip(&body)));
        Ok(())
    }
}

fn app() -> Application {
    let builder = Application::builder().resource::<Desk>().provider::<Xml>();
    let builder = builder.provider::<LogBody>().provider::<Gunzip>();
    builder.trust_forwarded_headers(true).build().unwrap()
}

async fn send_coded(path: &str, media_type: &str, coding: &str, body: Vec<u8>) -> Reply {
    let request = post(path, media_type).header("content-encoding", coding);
    call(&app(), request.body(body)).await
}

#[tokio::test]
async fn a_coding_that_nothing_decodes_is_a_415_that_names_it() {
    for (path, media_type) in [
        ("/field", FORM),
        ("/logged", FORM),
        ("/field", "multipart/form-data; boundary=b"),
        ("/person", FORM),
        ("/person", "application/json"),
        ("/person", "application/xml"),
        ("/axum", FORM),
        ("/text", "text/plain; charset=latin1"),
    ] {
        let reply = send_coded(path, media_type, "gzip", gzip(b"name=Ada")).await;
        let detail = reply.problem(415)["detail"].to_string();
        assert!(detail.contains("`gzip`"), "{path} {media_type}: {detail}");
    }
    let reply = send_coded("/field", FORM, "identity, br", vec![0x1B, 7, 0]).await;
    assert!(reply.problem(415)["detail"].to_string().contains("`br`"));
}

#[tokio::test]
async fn a_coding_is_no_obstacle_once_decoded_or_where_the_body_is_not_parsed() {
    let zipped = gzip(b"name=Ada");
    assert_eq!(
        send_coded("/decoded", FORM, "gzip", zipped.clone())
            .await
            .ok(),
        "Ada"
    );
    for path in ["/bytes", "/stream"] {
        assert_eq!(
            send_coded(path, FORM, "gzip", zipped.clone()).await.body,
            zipped
        );
    }
    for not_a_coding in ["identity", "UTF-8", ""] {
        let reply = send_coded("/field", FORM, not_a_coding, b"name=Ada".into()).await;
        assert_eq!(reply.ok(), "Ada");
    }
}

#[tokio::test]
async fn a_flawed_label_is_refused_only_where_the_flaw_matters() {
    let json = r#"{"name":"Ada"}"#;
    let parts = "------=_Part_0_1.2\r\nContent-Disposition: form-data; name=\"name\"\r\n\r\n\
                 Ada\r\n------=_Part_0_1.2--\r\n";
    for (path, label, body) in [
        (
            "/field",
            "multipart/form-data; boundary=----=_Part_0_1.2",
            parts,
        ),
        (
            "/field",
            "multipart/form-data; boundary=----=_Part_0_1.2; charset",
            parts,
        ),
        ("/person", "application/json; charset", json),
        ("/person", "application/json; charset=", json),
        ("/person", "application/json charset=utf-8", json),
        (
            "/person",
            "application/json; profile=https://example.com/a",
            json,
        ),
        ("/person", "application/json, application/json", json),
        (
            "/person",
            "application/json;charset=UTF-8,application/json",
            json,
        ),
        ("/text", "text", "Ada"),
        ("/bytes", "png", "Ada"),
        ("/nothing", "undefined", ""),
    ] {
        assert_eq!(
            call(&app(), post(path, label).body(body)).await.ok(),
            "Ada",
            "{label}"
        );
    }
    for label in ["json", "application/json, text/plain", "application/json/x"] {
        let problem = call(&app(), post("/person", label).body(json))
            .await
            .problem(400);
        assert!(problem["detail"].to_string().contains("Content-Type"));
    }
    let latin_1 = post("/text", "text/plain; name=a b; charset=latin1").body(&b"K\xF6ln"[..]);
    assert_eq!(call(&app(), latin_1).await.ok(), "Köln");
}

#[tokio::test]
async fn the_host_cookies_and_forwarded_port_read_alike_on_both_protocols() {
    let server = Server::start(app()).await;
    let proxied = || get("/where").header("x-forwarded-port", "8443");
    let whole = proxied().header("cookie", "a=1; b=2");
    let mut crumbs = proxied().header("cookie", "a=1");
    crumbs
        .0
        .headers_mut()
        .append("cookie", "b=2".parse().unwrap());
    crumbs.0.headers_mut().remove("host");
    let over_http_1 = server.send(Protocol::Http1, whole).await;
    assert_eq!(
        over_http_1.ok(),
        "localhost a=1; b=2 http://localhost:8443/"
    );
    assert_eq!(
        server.send(Protocol::Http2, crumbs).await.ok(),
        over_http_1.ok()
    );
}
