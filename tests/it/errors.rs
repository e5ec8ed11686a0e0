//! From an error to a response.

use std::num::ParseIntError;

use anyhow::Context;
use jaxrs::prelude::*;
use serde_json::json;

use crate::support::{Log, get};

#[derive(Debug, thiserror::Error, ErrorResponse)]
enum StoreError {
    #[error("there is no user {0}")]
    #[status(404)]
    Missing(u64),
    #[error("that name is taken")]
    #[status(CONFLICT, title = "Name taken", type = "https://example.com/taken")]
    Taken,
    #[error("the password is hunter2")]
    #[status(503)]
    Offline,
    #[error("the index is corrupt")]
    Corrupt(#[from] ParseIntError),
}

fn not_a_number() -> ParseIntError {
    "x".parse::<u8>().unwrap_err()
}

fn store_error(kind: &str) -> StoreError {
    match kind {
        "missing" => StoreError::Missing(7),
        "taken" => StoreError::Taken,
        "offline" => StoreError::Offline,
        _ => not_a_number().into(),
    }
}

type Aliased<T> = Result<Option<T>, StoreError>;

#[jaxrs::path("/")]
struct Failing;

#[resource]
#[produces("text/html")]
impl Failing {
    #[get("declared/{kind}")]
    fn declared(&self, #[path_param] kind: &str) -> Aliased<String> {
        Err(store_error(kind))
    }

    #[get("anyhow/{kind}")]
    fn anyhow(&self, #[path_param] kind: &str) -> anyhow::Result<String> {
        Err(store_error(kind).into())
    }

    #[get("context/{kind}")]
    fn context(&self, #[path_param] kind: &str) -> anyhow::Result<String> {
        Err(store_error(kind)).context("loading")
    }

    #[get("boxed/{kind}")]
    fn boxed(
        &self,
        #[path_param] kind: &str,
    ) -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
        Err(store_error(kind).into())
    }

    #[get("io/{kind}")]
    fn io(&self, #[path_param] kind: &str) -> std::io::Result<String> {
        Err(std::io::Error::other(store_error(kind)))
    }

    #[get("own")]
    fn own(&self) -> Result<String, HttpError> {
        Err(Response::new(StatusCode::IM_A_TEAPOT)
            .entity("<b>stout")
            .into())
    }

    #[get("problem")]
    fn problem(&self) -> jaxrs::Result<String> {
        Err(Problem::new(StatusCode::LOCKED).with_detail("try later"))?
    }

    #[get("fine")]
    fn fine(&self) -> &'static str {
        "fine"
    }
}

const WRAPPERS: [&str; 4] = ["anyhow", "context", "boxed", "io"];

fn builder() -> jaxrs::ApplicationBuilder {
    Application::builder().resource::<Failing>()
}

#[tokio::test]
async fn a_declared_error_derives_its_status_and_problem() {
    let app = builder().build().unwrap();
    get("/declared/missing")
        .on(&app)
        .await
        .assert_problem(404, "there is no user 7");
    assert_eq!(
        get("/declared/taken").on(&app).await.json(),
        json!({"status": 409, "title": "Name taken", "type": "https://example.com/taken", "detail": "that name is taken"})
    );
}

#[tokio::test]
async fn a_server_error_reveals_nothing() {
    let app = builder().build().unwrap();
    assert_eq!(
        get("/declared/offline").on(&app).await.json(),
        json!({"status": 503, "title": "Service Unavailable"})
    );
    assert_eq!(
        get("/declared/corrupt").on(&app).await.json(),
        json!({"status": 500, "title": "Internal Server Error"})
    );
}

#[tokio::test]
async fn behind_another_error_derived_statuses_count_once_they_are_registered() {
    let (unaware, aware) = (
        builder().build().unwrap(),
        builder().error_response::<StoreError>().build().unwrap(),
    );
    for wrapper in WRAPPERS {
        let path = format!("/{wrapper}/missing");
        assert_eq!(get(&path).on(&unaware).await.status, 500, "{wrapper}");
        get(&path)
            .on(&aware)
            .await
            .assert_problem(404, "there is no user 7");
    }
}

#[provider]
struct BadNumber;

impl ErrorMapper for BadNumber {
    type Error = ParseIntError;

    async fn to_response(&self, _: &ParseIntError, _: &RequestContext) -> jaxrs::Result<Response> {
        Ok(Response::new(StatusCode::BAD_GATEWAY).entity("<b>a number"))
    }
}

#[provider]
struct CatchAll {
    #[inject]
    log: Log,
}

impl ErrorMapper for CatchAll {
    type Error = jaxrs::Error;

    async fn to_response(
        &self,
        error: &jaxrs::Error,
        _: &RequestContext,
    ) -> jaxrs::Result<Response> {
        self.log.note(format!("mapped {error}"));
        Ok(Response::new(StatusCode::GONE).entity("caught"))
    }
}

#[tokio::test]
async fn a_mapper_finds_its_error_among_the_sources_before_the_catch_all_does() {
    let app = builder()
        .bind(Log::default())
        .provider::<CatchAll>()
        .provider::<BadNumber>()
        .build()
        .unwrap();
    for wrapper in WRAPPERS.into_iter().chain(["declared"]) {
        let reply = get(&format!("/{wrapper}/corrupt")).on(&app).await;
        assert_eq!(
            (reply.status, reply.text()),
            (502, "<b>a number"),
            "{wrapper}"
        );
        // The method produces HTML, but this text is not the method's.
        assert_eq!(reply.header("content-type"), "text/plain; charset=utf-8");
    }
    assert_eq!(get("/anyhow/missing").on(&app).await.text(), "caught");
    assert_eq!(get("/nowhere").on(&app).await.text(), "caught");
    assert_eq!(get("/declared/missing").on(&app).await.status, 404);
    assert_eq!(get("/own").on(&app).await.status, 418);
}

#[provider]
struct AlwaysFails {
    #[inject]
    log: Log,
}

impl ResponseFilter for AlwaysFails {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        self.log
            .note(format!("filtered {}", response.status().as_u16()));
        Err("again".into())
    }
}

#[tokio::test]
async fn an_error_is_mapped_once() {
    let log = Log::default();
    let app = builder()
        .bind(log.clone())
        .provider::<CatchAll>()
        .provider::<AlwaysFails>()
        .build()
        .unwrap();
    assert_eq!(
        get("/fine").on(&app).await.json(),
        json!({"status": 500, "title": "Internal Server Error"})
    );
    assert_eq!(log.take(), ["filtered 200", "mapped again", "filtered 410"]);
}

#[tokio::test]
async fn a_problem_keeps_its_status_through_the_question_mark() {
    get("/problem")
        .on(&builder().build().unwrap())
        .await
        .assert_problem(423, "try later");
}

#[jaxrs::path("/")]
struct Caused;

#[resource]
impl Caused {
    #[get("parameter")]
    fn parameter(&self, #[query_param] count: u8) -> u8 {
        count
    }

    #[get("given")]
    fn given(&self) -> Result<(), HttpError> {
        Err(HttpError::bad_request("no good").with_source(not_a_number()))
    }
}

#[provider]
struct ShowsSource;

impl ErrorMapper for ShowsSource {
    type Error = HttpError;

    async fn to_response(&self, error: &HttpError, _: &RequestContext) -> jaxrs::Result<Response> {
        let source = std::error::Error::source(error).ok_or("there is no source")?;
        let source: &ParseIntError = source.downcast_ref().ok_or("it is of another type")?;
        Ok(Response::new(error.status()).entity(format!("{:?}", source.kind())))
    }
}

#[tokio::test]
async fn an_http_error_has_its_cause_as_its_source() {
    let builder = Application::builder().resource::<Caused>();
    let app = builder.provider::<ShowsSource>().build().unwrap();
    assert_eq!(
        get("/parameter?count=256").on(&app).await.text(),
        "PosOverflow"
    );
    assert_eq!(get("/given").on(&app).await.text(), "InvalidDigit");
}

#[tokio::test]
async fn the_source_of_an_http_error_chooses_no_mapper() {
    let builder = Application::builder().resource::<Caused>();
    let app = builder.provider::<BadNumber>().build().unwrap();
    let reply = get("/parameter?count=x").on(&app).await;
    reply.assert_problem(404, "`count` cannot be `x`: invalid digit");
    assert_eq!(get("/given").on(&app).await.json()["detail"], "no good");
}
