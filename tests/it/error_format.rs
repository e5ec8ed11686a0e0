//! An error format of the application's own.

use jaxrs::ApplicationBuilder;
use jaxrs::http::header::RETRY_AFTER;
use jaxrs::prelude::*;
use jaxrs::provider::{ErrorFormat, Registration};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::{Log, Reply, call, get, post};

#[derive(Serialize)]
struct ErrorBody {
    code: u16,
    message: String,
    fields: Vec<String>,
}

#[provider]
struct Legacy;

impl ErrorFormat for Legacy {
    type Body = ErrorBody;

    fn body(&self, problem: &Problem, request: &RequestContext) -> ErrorBody {
        assert!(request.header("x-break-format").is_none());
        let fields = problem.violations().map(|one| one.field().to_owned());
        ErrorBody {
            code: problem.status().as_u16(),
            message: problem.detail().unwrap_or_default().to_owned(),
            fields: fields.collect(),
        }
    }

    fn status(&self, status: StatusCode) -> StatusCode {
        match status {
            StatusCode::LOCKED => StatusCode::CONFLICT,
            // Applied twice, this would turn a 423 into a 410.
            StatusCode::CONFLICT => StatusCode::GONE,
            other => other,
        }
    }
}

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("the shelf is locked")]
#[status(423)]
struct Locked;

#[derive(Deserialize)]
struct Order {
    count: u8,
}

#[jaxrs::path("/")]
struct Shop;

#[resource]
impl Shop {
    #[get("fine")]
    fn fine(&self, #[query_param] limit: Option<u8>) -> String {
        format!("{limit:?}")
    }

    #[post("orders")]
    fn order(&self, order: Order) -> u8 {
        order.count
    }

    #[get("derived")]
    fn derived(&self) -> Result<(), Locked> {
        Err(Locked)
    }

    #[get("busy")]
    fn busy(&self) -> Result<(), HttpError> {
        let busy = HttpError::new(StatusCode::SERVICE_UNAVAILABLE, "come back later");
        Err(busy.with_header(RETRY_AFTER, 30.into()))
    }

    #[get("returned")]
    #[produces("text/html")]
    fn returned(&self) -> Problem {
        Problem::new(StatusCode::PAYMENT_REQUIRED).with_detail("pay first")
    }

    #[get("unmapped")]
    fn unmapped(&self) -> anyhow::Result<()> {
        anyhow::bail!("the password is hunter2")
    }

    #[get("panic")]
    fn panic(&self) {
        panic!("the password is hunter2")
    }

    #[get("guarded")]
    #[roles_allowed("admin")]
    fn guarded(&self) {}

    #[get("own")]
    fn own(&self) -> Result<(), HttpError> {
        Err(Response::new(StatusCode::LOCKED).entity("mine").into())
    }

    #[get("stored")]
    fn stored(&self) -> Response {
        Response::ok(Problem::new(StatusCode::GONE))
    }
}

#[provider]
struct Nobody;

impl Authenticator for Nobody {
    async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(None)
    }
}

fn shop() -> ApplicationBuilder {
    Application::builder()
        .resource::<Shop>()
        .provider::<Nobody>()
}

fn legacy() -> Application {
    shop().provider::<Legacy>().build().unwrap()
}

#[track_caller]
fn assert_legacy(reply: &Reply, status: u16, cause: &str) {
    assert_eq!(reply.status, status, "{reply:?}");
    assert_eq!(reply.header("content-type"), "application/json");
    let body = reply.json();
    assert_eq!(body["code"], status);
    assert!(body["message"].as_str().unwrap().contains(cause), "{body}");
}

#[tokio::test]
async fn it_shapes_the_errors_of_every_stage() {
    let app = legacy();
    for (request, status, cause) in [
        (get("/%zz"), 400, "the path is malformed"),
        (get("/nowhere"), 404, "no resource matches"),
        (get("/fine?limit=x"), 404, "`limit`"),
        (
            get("/fine").header("accept", "image/png"),
            406,
            "text/plain",
        ),
        (post("/orders", "text/csv", "1"), 415, "text/csv"),
        (post("/orders", "application/json", "{"), 400, "EOF"),
        (get("/returned"), 402, "pay first"),
    ] {
        assert_legacy(&request.on(&app).await, status, cause);
    }
    assert_eq!(get("/fine").on(&app).await.ok(), "None");
}

#[tokio::test]
async fn the_headers_are_kept() {
    let app = legacy();
    for (request, status, name, value) in [
        (call("PUT", "/fine"), 405, "allow", "GET, HEAD, OPTIONS"),
        (get("/guarded"), 401, "www-authenticate", "Bearer"),
        (get("/busy"), 503, "retry-after", "30"),
    ] {
        let reply = request.on(&app).await;
        assert_legacy(&reply, status, "");
        assert_eq!(reply.header(name), value);
    }
}

#[tokio::test]
async fn a_fault_still_reveals_nothing() {
    for path in ["/unmapped", "/panic"] {
        let reply = get(path).on(&legacy()).await;
        assert_eq!(reply.status, 500);
        assert_eq!(
            reply.json(),
            json!({"code": 500, "message": "", "fields": []})
        );
    }
}

#[tokio::test]
async fn what_is_no_problem_or_no_error_is_left_alone() {
    let own = get("/own").on(&legacy()).await;
    assert_eq!((own.status, own.text()), (423, "mine"));
    let stored = get("/stored").on(&legacy()).await;
    assert_eq!(
        (stored.status, &stored.json()["title"]),
        (200, &json!("Gone"))
    );
}

#[tokio::test]
async fn a_problem_names_the_parameter_or_field_at_fault() {
    let app = legacy();
    for (request, fields) in [
        (get("/fine?limit=x"), json!(["limit"])),
        (
            post("/orders", "application/json", r#"{"count": -1}"#),
            json!(["count"]),
        ),
        (get("/nowhere"), json!([])),
    ] {
        assert_eq!(request.on(&app).await.json()["fields"], fields);
    }
}

#[provider]
struct Watcher {
    #[inject]
    log: Log,
}

impl ResponseFilter for Watcher {
    async fn filter(
        &self,
        request: &mut RequestContext,
        response: &mut Response,
    ) -> jaxrs::Result<()> {
        self.log.note(response.status().as_str());
        match request.header("x-filter") {
            Some("replace") => *response = Problem::new(StatusCode::FORBIDDEN).into(),
            Some("fail") => return Err("the filter is broken".into()),
            _ => {}
        }
        Ok(())
    }
}

fn watched(log: &Log) -> ApplicationBuilder {
    shop().bind(log.clone()).provider::<Watcher>()
}

#[tokio::test]
async fn the_status_is_changed_once_and_before_the_response_filters() {
    let log = Log::default();
    let app = watched(&log).provider::<Legacy>().build().unwrap();
    let reply = get("/derived").on(&app).await;
    assert_eq!(reply.status, 409);
    assert_eq!(
        reply.json(),
        json!({"code": 423, "message": "the shelf is locked", "fields": []})
    );
    assert_eq!(log.take(), ["409"]);
}

#[tokio::test]
async fn it_shapes_a_response_filters_problem_and_the_500_after_a_second_error() {
    let app = watched(&Log::default())
        .provider::<Legacy>()
        .build()
        .unwrap();
    assert_legacy(
        &get("/fine").header("x-filter", "replace").on(&app).await,
        403,
        "",
    );
    assert_legacy(
        &get("/fine").header("x-filter", "fail").on(&app).await,
        500,
        "",
    );
}

#[tokio::test]
async fn a_format_that_panics_leaves_a_plain_500() {
    let request = get("/nowhere").header("x-break-format", "yes");
    request.on(&legacy()).await.assert_problem(500, "");
}

#[provider]
#[produces("text/csv")]
struct ErrorCsv;

impl MessageBodyWriter for ErrorCsv {
    type Entity = ErrorBody;

    async fn write_to(&self, body: ErrorBody, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(format!("code,{}", body.code)).await?)
    }
}

#[tokio::test]
async fn the_client_chooses_among_the_types_that_it_produces() {
    let format = Registration::from(Legacy)
        .produces("application/vnd.shop+json")
        .produces("text/csv;qs=0.5");
    let builder = watched(&Log::default()).provider::<ErrorCsv>();
    let app = builder.provider_instance(format).build().unwrap();
    for (accept, media_type) in [
        ("*/*", "application/vnd.shop+json"),
        ("image/png", "application/vnd.shop+json"),
        ("text/*", "text/csv"),
    ] {
        let reply = get("/nowhere").header("accept", accept).on(&app).await;
        assert_eq!(reply.status, 404);
        assert_eq!(reply.header("content-type"), media_type);
        assert_eq!(reply.header("vary").to_lowercase(), "accept");
    }
    let failing = get("/fine").header("x-filter", "fail");
    let reply = failing.header("accept", "text/*").on(&app).await;
    assert_eq!((reply.status, reply.text()), (500, "code,500"));
}

#[provider]
struct Counted;

impl ErrorFormat for Counted {
    type Body = Problem;

    fn body(&self, problem: &Problem, _: &RequestContext) -> Problem {
        let passes = problem.member("passes").and_then(Value::as_u64);
        problem
            .clone()
            .with_member("passes", passes.unwrap_or(0) + 1)
    }
}

#[tokio::test]
async fn a_body_that_is_a_problem_is_formatted_once() {
    let app = watched(&Log::default())
        .provider::<Counted>()
        .build()
        .unwrap();
    let reply = get("/nowhere").on(&app).await;
    reply.assert_problem(404, "no resource matches");
    assert_eq!(reply.json()["passes"], 1);
}

#[cfg(feature = "validation")]
#[tokio::test]
async fn validation_failures_are_typed() {
    #[derive(Deserialize, garde::Validate)]
    struct Person {
        #[garde(length(min = 1))]
        name: String,
        #[garde(inner(range(max = 9)))]
        marks: Vec<u8>,
    }

    #[jaxrs::path("/people")]
    struct People;

    #[resource]
    impl People {
        #[post]
        fn add(&self, #[valid] _person: Person) {}
    }

    let app = Application::builder().resource::<People>().build().unwrap();
    let request = post(
        "/people",
        "application/json",
        r#"{"name": "", "marks": [1, 10]}"#,
    );
    let problem: Problem = serde_json::from_value(request.on(&app).await.json()).unwrap();
    let mut violations: Vec<_> = problem
        .violations()
        .map(|one| (one.field(), one.message()))
        .collect();
    violations.sort_unstable();
    assert_eq!(
        violations,
        [
            ("marks[1]", "greater than 9"),
            ("name", "length is lower than 1")
        ]
    );
}

#[cfg(feature = "axum-08")]
mod extractors {
    use axum::extract::{FromRequestParts, Json, Query};
    use axum::response::IntoResponse;
    use jaxrs::http::request::Parts;

    use super::*;

    struct Key;

    impl FromRequestParts<()> for Key {
        type Rejection = axum::response::Response;

        async fn from_request_parts(head: &mut Parts, (): &()) -> Result<Self, Self::Rejection> {
            Err(match head.uri.query() {
                Some("json") => (StatusCode::FORBIDDEN, Json("mine")).into_response(),
                _ => (StatusCode::UNAUTHORIZED, [("www-authenticate", "Key")]).into_response(),
            })
        }
    }

    #[jaxrs::path("/")]
    struct Extracting;

    #[resource]
    impl Extracting {
        #[get("query")]
        fn query(&self, #[context] Query(order): Query<Order>) -> u8 {
            order.count
        }

        #[post("json")]
        fn json(&self, Json(order): Json<Order>) -> u8 {
            order.count
        }

        #[get("key")]
        fn key(&self, #[context] _key: Key) {}
    }

    #[tokio::test]
    async fn plain_rejections_are_shaped_and_others_answer_for_themselves() {
        let builder = Application::builder().resource::<Extracting>();
        let app = builder.provider::<Legacy>().build().unwrap();
        assert_legacy(&get("/query").on(&app).await, 400, "missing field `count`");
        let wrong = post("/json", "application/json", "{}").on(&app).await;
        assert_legacy(&wrong, 422, "missing field `count`");
        let bare = get("/key").on(&app).await;
        assert_legacy(&bare, 401, "");
        assert_eq!(bare.header("www-authenticate"), "Key");
        assert_eq!(get("/key?json").on(&app).await.json(), "mine");
    }

    #[tokio::test]
    async fn without_a_format_a_rejection_is_axums() {
        let app = Application::builder()
            .resource::<Extracting>()
            .build()
            .unwrap();
        let reply = get("/query").on(&app).await;
        assert_eq!(reply.header("content-type"), "text/plain; charset=utf-8");
        assert!(reply.text().ends_with("missing field `count`"), "{reply:?}");
        let bare = get("/key").on(&app).await;
        assert_eq!((bare.status, bare.text()), (401, ""));
    }
}
