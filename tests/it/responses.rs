//! A response's headers, and conditional requests.

use std::time::{Duration, SystemTime};

use jaxrs::headers::{CacheControl, EntityTag, NewCookie, SameSite, Validators, Variant};
use jaxrs::prelude::*;
use jaxrs::uri::Link;

use crate::support::{call, get};

const MODIFIED: &str = "Sun, 09 Sep 2001 01:46:40 GMT";

fn modified() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000)
}

#[jaxrs::path("/page")]
struct Page;

#[resource]
impl Page {
    #[get("everything")]
    fn everything(&self) -> Response<String> {
        Response::ok("page")
            .content_type(mime::TEXT_HTML_UTF_8)
            .location("../other page")
            .cookie(
                NewCookie::new("sid", "42")
                    .path("/")
                    .http_only()
                    .same_site(SameSite::Lax),
            )
            .cache_control(
                CacheControl::new()
                    .private()
                    .max_age(Duration::from_secs(60)),
            )
            .link(Link::new("next", "next").with_parameter("title", "The \"next\""))
            .etag(EntityTag::weak("v1"))
            .last_modified(modified())
            .expires(SystemTime::UNIX_EPOCH - Duration::from_secs(1))
    }

    #[get]
    #[produces("text/plain", "text/html")]
    fn show(&self, #[context] request: &RequestContext) -> Result<String, HttpError> {
        request.evaluate_preconditions(
            Validators::from(modified()).with_etag(EntityTag::strong("v1")),
        )?;
        Ok("page".to_owned())
    }

    #[put]
    fn replace(&self, #[context] request: &RequestContext) -> Result<(), HttpError> {
        request.evaluate_preconditions(EntityTag::strong("v1"))
    }

    #[get("greeting")]
    fn greeting(&self, #[context] request: &RequestContext) -> Result<Option<String>, HttpError> {
        let variants = ["en", "de"].map(|language| Variant::new().with_language(language));
        Ok(request
            .select_variant(&variants)?
            .and_then(Variant::language)
            .map(String::from))
    }
}

fn app() -> Application {
    Application::builder().resource::<Page>().build().unwrap()
}

#[tokio::test]
async fn each_setter_writes_its_header() {
    let reply = get("/page/everything").on(&app()).await;
    for (name, value) in [
        ("content-type", "text/html; charset=utf-8"),
        ("location", "http://host/other%20page"),
        ("set-cookie", "sid=42; Path=/; HttpOnly; SameSite=Lax"),
        ("cache-control", "private, max-age=60"),
        ("link", r#"<next>; rel="next"; title="The \"next\"""#),
        ("etag", r#"W/"v1""#),
        ("last-modified", MODIFIED),
        ("expires", "Thu, 01 Jan 1970 00:00:00 GMT"),
    ] {
        assert_eq!(reply.header(name), value);
    }
}

#[tokio::test]
async fn an_unmet_precondition_answers_through_the_question_mark() {
    let app = app();
    for (name, value) in [
        ("if-none-match", r#"W/"v1""#),
        ("if-modified-since", MODIFIED),
    ] {
        let reply = get("/page").header(name, value).on(&app).await;
        assert_eq!(
            (reply.status, reply.text(), reply.header("vary").as_str()),
            (304, "", "Accept")
        );
    }
    assert_eq!(
        get("/page")
            .header("if-none-match", r#""v0""#)
            .on(&app)
            .await
            .ok(),
        "page"
    );
    assert_eq!(
        call("PUT", "/page")
            .header("if-match", r#""v1""#)
            .on(&app)
            .await
            .status,
        204
    );
    call("PUT", "/page")
        .header("if-match", r#"W/"v1""#)
        .on(&app)
        .await
        .assert_problem(412, "if-match");
    call("PUT", "/page")
        .header("if-match", "\"v1")
        .on(&app)
        .await
        .assert_problem(400, "if-match");
}

#[tokio::test]
async fn selecting_a_variant_names_what_it_varies_by() {
    let reply = get("/page/greeting")
        .header("accept-language", "de-CH, de;q=0.9, en;q=0.1")
        .on(&app())
        .await;
    assert_eq!(
        (reply.ok(), reply.header("vary").as_str()),
        ("de", "Accept-Language")
    );
}

#[test]
fn selecting_a_variant_refuses_a_malformed_accept() {
    let request = jaxrs::http::Request::builder().header("accept", "?");
    let request = RequestContext::new(request.body(()).unwrap()).unwrap();
    let error = request.select_variant(&[Variant::default()]).unwrap_err();
    assert_eq!(error.status(), 400);
}

#[derive(serde::Deserialize, serde::Serialize)]
struct Parcel {
    weight: u32,
    inside: Option<Box<Parcel>>,
}

#[jaxrs::path("/parcels")]
struct Parcels;

#[resource]
impl Parcels {
    #[post]
    #[consumes("application/json")]
    fn accept(&self, #[context] request: &RequestContext, parcel: Parcel) -> Response {
        let typed: Response<Parcel> = Response::new(StatusCode::ACCEPTED).entity(parcel);
        typed
            .header("x-from", request.header("from").unwrap_or("nobody"))
            .into()
    }

    #[post("vendor")]
    #[consumes("application/vnd.parcel+json")]
    fn vendor(&self, _parcel: Parcel) {}

    #[post("any")]
    fn any(&self, _parcel: Parcel) {}
}

#[tokio::test]
async fn a_typed_response_converts_to_the_untyped_one() {
    let app = Application::builder()
        .resource::<Parcels>()
        .build()
        .unwrap();
    let parcel = r#"{"weight":1,"inside":null}"#;
    let reply = crate::support::post("/parcels", "application/json", parcel)
        .header("from", "ada")
        .on(&app)
        .await;
    assert_eq!(
        (reply.status, reply.text(), reply.header("x-from").as_str()),
        (202, parcel, "ada")
    );
}

#[tokio::test]
async fn a_refused_body_is_told_what_to_send() {
    let app = Application::builder()
        .resource::<Parcels>()
        .build()
        .unwrap();
    let post = |body| crate::support::post("/parcels", "application/json", body);
    for (body, field) in [
        ("{}", "weight"),
        (r#"{"weight":1,"inside":{}}"#, "inside.weight"),
    ] {
        assert_eq!(post(body).on(&app).await.json()["field"], field);
    }
    assert_eq!(
        post("{}").without("content-type").on(&app).await.json()["detail"],
        "the body has no Content-Type; send one of: application/json"
    );
    for (path, offered) in [
        ("/parcels/vendor", "application/vnd.parcel+json"),
        ("/parcels/any", "application/json"),
    ] {
        let unlabelled = crate::support::post(path, "", "{}").without("content-type");
        assert_eq!(
            unlabelled.on(&app).await.json()["detail"],
            format!("the body has no Content-Type; send one of: {offered}")
        );
    }
}
