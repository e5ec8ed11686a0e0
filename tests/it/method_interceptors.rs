//! `MethodInterceptor`.

use std::time::Duration;

use jaxrs::context::Outcome;
use jaxrs::prelude::*;
use jaxrs::provider::{MethodInterceptor, MethodInterceptorContext, Registration};

use crate::support::*;

struct Tx(Log);

#[jaxrs::request_scoped]
impl Tx {
    fn create(#[inject] log: Log) -> Self {
        log.note("begin");
        Self(log)
    }

    fn finish(self, outcome: Outcome) {
        self.0.note(format!("finish {}", outcome.is_success()));
    }
}

struct Audited;

#[jaxrs::path("/")]
struct Root;

#[resource]
impl Root {
    #[get("plain")]
    fn plain(&self) {}

    #[get("audited/{how}")]
    #[name_binding(Audited)]
    #[produces("text/csv")]
    async fn audited(
        &self,
        #[path_param] how: &str,
        #[context] tx: &mut Tx,
    ) -> jaxrs::Result<String> {
        tx.0.note("method");
        match how {
            "fail" => Err(HttpError::bad_request("no").into()),
            "wait" => std::future::pending().await,
            _ => Ok("a,b".into()),
        }
    }

    #[path("below")]
    #[name_binding(Audited)]
    fn below(&self) -> Self {
        Self
    }
}

struct Audit(&'static str, Log);

impl MethodInterceptor for Audit {
    async fn around_call(
        &self,
        call: &mut MethodInterceptorContext<'_>,
    ) -> jaxrs::Result<Response> {
        self.1.note(format!("{} before", self.0));
        let result = call.proceed().await;
        let status = result.as_ref().map(|response| response.status().as_u16());
        self.1.note(format!("{} after {status:?}", self.0));
        result
    }
}

/// Does what the request's `x-do` says.
#[provider]
struct Meddler;

impl MethodInterceptor for Meddler {
    async fn around_call(
        &self,
        call: &mut MethodInterceptorContext<'_>,
    ) -> jaxrs::Result<Response> {
        let instead: Response = Response::ok(vec![1_u32, 2]).into();
        match call.header("x-do").unwrap().to_owned().as_str() {
            "answer" => {}
            "abort" => {
                call.abort_with(instead);
                return call.proceed().await;
            }
            "twice" => return call.proceed().await.and(call.proceed().await),
            _ => drop(tokio::time::timeout(Duration::from_secs(1), call.proceed()).await),
        }
        Ok(instead)
    }
}

#[tokio::test]
async fn interceptors_wrap_the_method_by_priority_and_name_binding() {
    let log = Log::default();
    let audit = |name| Registration::new(Audit(name, log.clone())).method_interceptor();
    let app = Application::builder()
        .bind(log.clone())
        .resource::<Root>()
        .provider_instance(audit("inner").name_binding::<Audited>())
        .provider_instance(audit("outer").priority(1))
        .build()
        .unwrap();

    get("/audited/fail")
        .on(&app)
        .await
        .assert_problem(400, "no");
    let expected = [
        "outer before",
        "inner before",
        "begin",
        "method",
        "inner after Err(400 Bad Request: no)",
        "outer after Err(400 Bad Request: no)",
        "finish false",
    ];
    assert_eq!(log.take(), expected);

    get("/plain").on(&app).await;
    assert_eq!(log.take(), ["outer before", "outer after Ok(204)"]);
    get("/below/plain").on(&app).await;
    assert_eq!(log.take()[..2], ["outer before", "inner before"]);
    get("/nowhere").on(&app).await;
    call("OPTIONS", "/plain").on(&app).await;
    assert!(log.take().is_empty());
}

async fn meddle(action: &'static str, how: &str) -> (Reply, Vec<String>) {
    let log = Log::default();
    let unused = Registration::new(Audit("", Log::default())).method_interceptor();
    let app = Application::builder()
        .bind(log.clone())
        .resource::<Root>()
        .provider::<Meddler>()
        .provider_instance(unused.name_binding::<Audited>())
        .build();
    let request = get(&format!("/audited/{how}")).header("x-do", action);
    (request.on(&app.unwrap()).await, log.take())
}

#[tokio::test]
async fn an_interceptor_can_answer_in_the_methods_place() {
    for action in ["answer", "abort"] {
        let (reply, log) = meddle(action, "well").await;
        assert_eq!((reply.ok(), log.len()), ("[1,2]", 0));
        assert_eq!(reply.header("content-type"), "application/json");
    }
}

#[tokio::test]
async fn a_second_proceed_is_an_error() {
    let (reply, log) = meddle("twice", "well").await;
    assert_eq!(reply.status, 500);
    assert_eq!(log, ["begin", "method", "finish false"]);
}

#[tokio::test(start_paused = true)]
async fn a_success_in_place_of_a_failed_or_dropped_call_commits_nothing() {
    let (reply, log) = meddle("swallow", "fail").await;
    assert_eq!(reply.ok(), "[1,2]");
    assert_eq!(log, ["begin", "method", "finish false"]);

    let (reply, log) = meddle("swallow", "wait").await;
    assert_eq!(reply.ok(), "[1,2]");
    assert_eq!(log, ["begin", "method"]);
}
