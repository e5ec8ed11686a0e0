//! Which type a reply gets, and the tags and Vary by which caches tell the types apart.

use std::collections::BTreeMap;
use std::time::{Duration, UNIX_EPOCH};

use jaxrs::headers::{CacheControl, EntityTag};
use jaxrs::prelude::*;
use jaxrs::provider::{Cbor, Gzip, Xml};
use jaxrs::{Bytes, Entity};

use crate::support::*;

const JSON: &str = "application/json";
const XML: &str = "application/xml";
const BROWSER: &str = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";

#[derive(serde::Serialize)]
struct Pet {
    name: &'static str,
}

const REX: Pet = Pet { name: "Rex" };

/// No XML document can hold this character.
const BELL: Pet = Pet { name: "\u{7}" };

struct Cors;

#[jaxrs::path("/")]
struct Shop {
    #[inject]
    ran: Flag,
}

#[resource]
impl Shop {
    #[post("text")]
    fn text(&self) -> Response<String> {
        Response::ok("done")
    }

    #[post("untyped")]
    fn untyped(&self) -> Response {
        Response::ok(Entity::serde(REX))
    }

    #[post("any-text")]
    #[produces("text/*")]
    fn any_text(&self) -> &'static str {
        self.ran.raise();
        "done"
    }

    #[post("any-text-response")]
    #[produces("text/*")]
    fn any_text_response(&self) -> Response<String> {
        Response::ok("done")
    }

    #[get("bytes")]
    fn bytes(&self) -> Vec<u8> {
        b"<script>".to_vec()
    }

    #[get("reader")]
    fn reader(&self) -> &'static [u8] {
        b"<script>"
    }

    #[get("stream")]
    fn stream(&self) -> impl futures_util::Stream<Item = Bytes> + use<> {
        futures_util::stream::iter([Bytes::from_static(b"<script>")])
    }

    #[get("origin")]
    fn origin(&self) -> Response<Pet> {
        Response::ok(REX).header("vary", "Origin")
    }

    #[get("cors")]
    #[name_binding(Cors)]
    fn cors(&self) -> Pet {
        REX
    }

    #[get("motto")]
    fn motto(&self) -> Response<Pet> {
        Response::ok(REX)
            .etag(EntityTag::strong("v1"))
            .cache_control(CacheControl::new().max_age(Duration::from_secs(60)))
            .expires(UNIX_EPOCH)
            .header("vary", "Origin")
            .conditional()
    }

    #[get("typed")]
    fn typed(&self, #[context] request: &RequestContext) -> Result<Response<Pet>, HttpError> {
        request.evaluate_preconditions(EntityTag::strong("v1"))?;
        Ok(Response::ok(REX).etag(EntityTag::strong("v1")))
    }

    #[put("typed")]
    fn replace(&self, #[context] request: &RequestContext) -> Result<(), HttpError> {
        request.evaluate_preconditions(EntityTag::strong("v1"))
    }

    #[get("untyped")]
    fn open(&self, #[context] request: &RequestContext) -> Result<Response, HttpError> {
        request.evaluate_preconditions(EntityTag::strong("v1"))?;
        Ok(Response::ok(Entity::serde(REX)).etag(EntityTag::strong("v1")))
    }

    #[get("page")]
    fn page(&self, #[context] request: &RequestContext) -> Result<Response, HttpError> {
        request.evaluate_preconditions(EntityTag::strong("v1"))?;
        let page = Response::ok("<p>").content_type("text/html");
        Ok(page.etag(EntityTag::strong("v1")))
    }

    #[get("weak")]
    fn weak(&self) -> Response<Pet> {
        Response::ok(REX).etag(EntityTag::weak("v1")).conditional()
    }

    #[get("bell")]
    fn bell(&self) -> Pet {
        BELL
    }

    #[get("years")]
    fn years(&self) -> BTreeMap<u32, u32> {
        [(2024, 7)].into()
    }

    #[get("blank")]
    fn blank(&self) -> BTreeMap<&'static str, u32> {
        [("", 7)].into()
    }

    #[get("nested")]
    #[produces("application/x-www-form-urlencoded", "application/json")]
    fn nested(&self) -> BTreeMap<&'static str, Vec<Pet>> {
        [("pets", vec![REX])].into()
    }

    #[get("failure")]
    fn failure(&self) -> Result<(), HttpError> {
        Err(Response::new(StatusCode::CONFLICT)
            .entity(Entity::serde(BELL))
            .into())
    }
}

#[provider]
#[name_binding(Cors)]
struct VaryByOrigin;

impl ResponseFilter for VaryByOrigin {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        response.headers_mut().insert("vary", "Origin".parse()?);
        Ok(())
    }
}

fn builder(ran: &Flag) -> jaxrs::ApplicationBuilder {
    let builder = Application::builder().bind(ran.clone()).resource::<Shop>();
    builder
        .provider::<VaryByOrigin>()
        .provider::<Xml>()
        .provider::<Cbor>()
}

fn app() -> Application {
    builder(&Flag::default()).build().unwrap()
}

async fn accepting(app: &Application, path: &str, accept: &str) -> Reply {
    call(app, get(path).header("accept", accept)).await
}

async fn revalidating(app: &Application, path: &str, accept: &str, tag: &str) -> Reply {
    call(
        app,
        get(path)
            .header("accept", accept)
            .header("if-none-match", tag),
    )
    .await
}

#[tokio::test]
async fn a_406_comes_before_the_method_or_not_at_all() {
    let ran = Flag::default();
    let app = builder(&ran).build().unwrap();
    for (path, accept, sent) in [
        ("/text", JSON, "text/plain; charset=utf-8"),
        ("/untyped", "image/png", JSON),
        ("/any-text-response", "text/*", "text/plain; charset=utf-8"),
    ] {
        let reply = call(&app, request("POST", path).header("accept", accept)).await;
        reply.ok();
        assert_eq!(reply.header("content-type"), Some(sent), "{path}");
    }
    let reply = call(
        &app,
        request("POST", "/any-text").header("accept", "text/*"),
    )
    .await;
    reply.problem(406);
    assert!(!ran.is_raised());
}

#[tokio::test]
async fn bytes_of_no_declared_type_suit_any_client_and_never_run_in_a_browser() {
    for path in ["/bytes", "/reader", "/stream"] {
        for accept in ["image/png", "text/html", "image/svg+xml", BROWSER] {
            let reply = accepting(&app(), path, accept).await;
            assert_eq!(reply.ok(), "<script>");
            assert_eq!(
                reply.header("content-type"),
                Some("application/octet-stream")
            );
        }
    }
}

#[tokio::test]
async fn vary_keeps_accept_beside_what_a_method_or_filter_names() {
    for path in ["/origin", "/cors"] {
        let reply = call(&app(), get(path)).await;
        assert_eq!(reply.header("vary"), Some("Origin, Accept"), "{path}");
    }
}

#[tokio::test]
async fn a_conditional_304_has_the_caching_headers_of_the_200() {
    let app = builder(&Flag::default())
        .provider::<Gzip>()
        .build()
        .unwrap();
    for (accept, coding) in [(JSON, "identity"), (XML, "identity"), (XML, "gzip")] {
        let asking = || {
            get("/motto")
                .header("accept", accept)
                .header("accept-encoding", coding)
        };
        let full = call(&app, asking()).await;
        let tag = full.header("etag").unwrap();
        let again = call(&app, asking().header("if-none-match", tag)).await;
        assert_eq!((full.status, again.status), (200, 304));
        assert_eq!((again.header("content-type"), again.body.len()), (None, 0));
        for name in ["etag", "cache-control", "expires", "vary"] {
            assert_eq!(
                again.header(name).unwrap(),
                full.header(name).unwrap(),
                "{name}"
            );
        }
    }
    call(&app, get("/motto").header("if-match", "\"v0\""))
        .await
        .problem(412);
}

#[tokio::test]
async fn a_strong_tag_names_one_representation() {
    let app = app();
    let tags = [
        (JSON, r#""v1""#),
        (XML, r#""v1;application/xml""#),
        ("application/cbor", r#""v1;application/cbor""#),
    ];
    for path in ["/typed", "/untyped", "/motto"] {
        for (accept, own) in tags {
            let full = accepting(&app, path, accept).await;
            assert_eq!(full.header("etag"), Some(own), "{path}");
            for (_, sent) in tags {
                let reply = revalidating(&app, path, accept, sent).await;
                let status = if sent == own { 304 } else { 200 };
                assert_eq!(reply.status, status, "{path} {accept} {sent}");
                assert_eq!(reply.header("etag"), Some(own));
                assert_eq!(reply.header("vary"), full.header("vary"));
            }
        }
    }
}

#[tokio::test]
async fn a_write_takes_the_tag_of_any_representation_of_the_current_version() {
    for (name, tag, status) in [
        ("if-match", r#""v1""#, 204),
        ("if-match", r#""v1;application/xml""#, 204),
        ("if-match", r#""v1;application/xml-gzip""#, 204),
        ("if-match", r#""v0;application/xml""#, 412),
        ("if-match", r#""v1;2""#, 412),
        ("if-none-match", r#""v1;application/xml""#, 412),
    ] {
        let reply = call(&app(), request("PUT", "/typed").header(name, tag)).await;
        assert_eq!(reply.status, status, "{name}: {tag}");
    }
}

#[tokio::test]
async fn a_weak_tag_and_the_tag_of_a_single_type_stay_as_they_are() {
    for (path, tag) in [("/weak", r#"W/"v1""#), ("/page", r#""v1""#)] {
        assert_eq!(
            accepting(&app(), path, BROWSER).await.header("etag"),
            Some(tag)
        );
        let again = revalidating(&app(), path, BROWSER, tag).await;
        assert_eq!((again.status, again.header("etag")), (304, Some(tag)));
    }
}

#[tokio::test]
async fn a_value_that_a_format_cannot_hold_goes_out_in_the_next_acceptable_type() {
    let with_gzip = builder(&Flag::default())
        .provider::<Gzip>()
        .build()
        .unwrap();
    for app in [app(), with_gzip] {
        for (path, accept, sent) in [
            ("/bell", BROWSER, JSON),
            (
                "/bell",
                "application/xml, application/cbor;q=0.5",
                "application/cbor",
            ),
            ("/years", BROWSER, JSON),
            ("/blank", BROWSER, JSON),
            ("/nested", "*/*", JSON),
        ] {
            let reply = accepting(&app, path, accept).await;
            assert_eq!(reply.status, 200, "{path}");
            assert_eq!(reply.header("content-type"), Some(sent), "{path}");
        }
        let refusal = accepting(&app, "/bell", "application/xml, text/xml").await;
        assert!(
            refusal.problem(406)["detail"]
                .to_string()
                .contains("U+0007")
        );
        let failure = accepting(&app, "/failure", XML).await;
        assert_eq!(
            (failure.status, failure.header("content-type")),
            (409, Some(JSON))
        );
    }
}
