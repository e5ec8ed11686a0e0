//! Injects a fault of each kind at each stage. Every value must be finished or dropped exactly
//! once, a success must be seen only together with its commit, and the request's end must be
//! reported once.

use std::fmt;
use std::future::pending;
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use jaxrs::body::StreamingOutput;
use jaxrs::context::Outcome;
use jaxrs::prelude::*;
use jaxrs::provider::{MethodInterceptor, MethodInterceptorContext};
use jaxrs::{Bytes, Limits, http};
use tokio::io::AsyncWriteExt;
use tower::ServiceExt;

use crate::support::Log;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Error,
    Panic,
    /// Waits until the timeout, or until the client leaves.
    Wait,
}

#[derive(Clone)]
struct Plan {
    stage: &'static str,
    kind: Kind,
    log: Log,
}

impl Plan {
    async fn pass(&self, stage: &str) -> jaxrs::Result<()> {
        match self.kind {
            _ if stage != self.stage => Ok(()),
            Kind::Error => Err(HttpError::new(StatusCode::CONFLICT, stage).into()),
            Kind::Panic => panic!("at {stage}"),
            Kind::Wait => pending().await,
        }
    }
}

struct Tracked(&'static str, Plan);

impl Tracked {
    async fn new(name: &'static str, plan: Plan) -> jaxrs::Result<Self> {
        plan.pass(&format!("create {name}")).await?;
        plan.log.note(format!("made {name}"));
        Ok(Self(name, plan))
    }

    async fn finish(self, outcome: Outcome) -> jaxrs::Result<()> {
        let Self(name, plan) = &self;
        plan.log.note(format!("finishing {name}"));
        plan.pass(&format!("finish {name}")).await?;
        if outcome.is_success() {
            plan.log.note(format!("committed {name}"));
        }
        Ok(())
    }
}

impl Drop for Tracked {
    fn drop(&mut self) {
        self.1.log.note(format!("dropped {}", self.0));
    }
}

macro_rules! tracked {
    ($($type:ident $name:literal),*) => {$(
        struct $type(Tracked);

        #[jaxrs::request_scoped]
        impl $type {
            async fn create(#[inject] plan: Plan) -> jaxrs::Result<Self> {
                Tracked::new($name, plan).await.map(Self)
            }

            async fn finish(self, outcome: Outcome) -> jaxrs::Result<()> {
                self.0.finish(outcome).await
            }
        }
    )*};
}

tracked!(First "first", Second "second", Third "third");

#[jaxrs::path("/")]
struct Root;

#[resource]
impl Root {
    #[path("sub")]
    async fn sub(&self, #[context] second: &mut Second) -> jaxrs::Result<Sub> {
        second.0.1.pass("locator").await.map(|()| Sub)
    }
}

struct Sub;

#[resource]
impl Sub {
    #[post("whole")]
    async fn whole(&self, #[context] third: &mut Third, text: String) -> jaxrs::Result<String> {
        third.0.1.pass("method").await.map(|()| text)
    }

    #[post("streamed")]
    async fn streamed(
        &self,
        #[context] third: &Third,
        text: String,
    ) -> jaxrs::Result<StreamingOutput> {
        let plan = third.0.1.clone();
        plan.pass("method").await?;
        Ok(StreamingOutput::new(|mut output| async move {
            plan.pass("writer").await?;
            output.write_all(text.as_bytes()).await?;
            output.flush().await?;
            plan.pass("after the commit").await
        }))
    }
}

#[provider]
struct Stages {
    #[inject]
    plan: Plan,
}

impl PreMatchingFilter for Stages {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        let log = self.plan.log.clone();
        request.on_end(move |outcome| log.note(format!("ended {}", outcome.is_success())));
        request.scoped::<First>().await?;
        self.plan.pass("pre-matching filter").await
    }
}

impl Authenticator for Stages {
    async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        self.plan.pass("authenticator").await.map(|()| None)
    }
}

impl RequestFilter for Stages {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        self.plan.pass("request filter").await
    }
}

impl MethodInterceptor for Stages {
    async fn around_call(
        &self,
        call: &mut MethodInterceptorContext<'_>,
    ) -> jaxrs::Result<Response> {
        self.plan.pass("before the call").await?;
        let response = call.proceed().await?;
        if self.plan.stage == "mapper" {
            return Err(fmt::Error.into());
        }
        self.plan.pass("after the call").await.map(|()| response)
    }
}

impl ErrorMapper for Stages {
    type Error = fmt::Error;

    async fn to_response(&self, _: &fmt::Error, _: &RequestContext) -> jaxrs::Result<Response> {
        self.plan.pass("mapper").await?;
        Ok(Response::no_content())
    }
}

impl MessageBodyReader for Stages {
    type Entity = String;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<String> {
        self.plan.pass("reader").await?;
        cx.text().await
    }
}

impl ReaderInterceptor for Stages {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        self.plan.pass("reader interceptor").await?;
        cx.proceed().await
    }
}

impl ResponseFilter for Stages {
    async fn filter(&self, _: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
        self.plan.pass("response filter").await
    }
}

#[provider]
struct Writing {
    #[inject]
    plan: Plan,
}

impl WriterInterceptor for Writing {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        self.plan.pass("writer interceptor").await?;
        cx.proceed().await
    }
}

const WAY_IN: &[&str] = &[
    "create first",
    "pre-matching filter",
    "authenticator",
    "create second",
    "locator",
    "request filter",
    "before the call",
    "create third",
    "reader interceptor",
    "reader",
    "method",
    "after the call",
];
const WAY_OUT: &[&str] = &["mapper", "response filter", "writer interceptor", "writer"];
const FINISHES: &[&str] = &["finish third", "finish second", "finish first"];

/// Returns the status that the client saw, if any, and whether it got the whole body. Gives up
/// after a minute.
async fn exchange(app: Application, target: &str) -> (Option<u16>, bool) {
    let request = http::Request::post(target).body(Full::new(Bytes::from("text")));
    let patience = Duration::from_secs(60);
    let response = app.into_service().oneshot(request.unwrap());
    let Ok(Ok(response)) = tokio::time::timeout(patience, response).await else {
        return (None, false);
    };
    let status = response.status().as_u16();
    let body = tokio::time::timeout(patience, response.into_body().collect()).await;
    (Some(status), matches!(body, Ok(Ok(_))))
}

#[tokio::test(start_paused = true)]
async fn each_value_is_finished_or_dropped_once_whatever_fails() {
    let stages = [&["nowhere", "after the commit"], WAY_IN, WAY_OUT, FINISHES].concat();
    let faults = [
        (Kind::Error, false),
        (Kind::Panic, false),
        (Kind::Wait, false),
        (Kind::Wait, true),
    ];
    let routes = [
        ("/sub/whole", false),
        ("/sub/whole", true),
        ("/sub/streamed", false),
        ("/sub/streamed", true),
    ];
    for (&stage, (kind, has_timeout)) in stages.iter().flat_map(|one| faults.map(|f| (one, f))) {
        for (target, is_intercepted) in routes {
            let log = Log::default();
            let plan = Plan {
                stage,
                kind,
                log: log.clone(),
            };
            let mut builder = Application::builder().bind(plan);
            builder = builder.resource::<Root>().provider::<Stages>();
            if is_intercepted {
                builder = builder.provider::<Writing>();
            }
            if has_timeout {
                builder = builder.limits(Limits::default().with_timeout(Duration::from_secs(1)));
            }
            let (status, is_whole) = exchange(builder.build().unwrap(), target).await;

            let log = log.take();
            let case = format!("{kind:?} at {stage}, {target}, time-out {has_timeout}: {log:?}");
            let names = |event: &str| -> Vec<&str> {
                let entries = log.iter();
                entries
                    .filter_map(|entry| entry.strip_prefix(event))
                    .collect()
            };
            let is_met = match stage {
                "nowhere" => false,
                "writer" | "after the commit" => target == "/sub/streamed",
                "writer interceptor" => is_intercepted,
                _ => true,
            };
            let is_sent = !is_met || stage == "after the commit";
            let fails_again = matches!(stage, "mapper" | "response filter" | "writer interceptor");
            let expected = match kind {
                _ if is_sent => Some(200),
                Kind::Error if !fails_again => Some(409),
                Kind::Error | Kind::Panic => Some(500),
                Kind::Wait => (has_timeout && WAY_IN.contains(&stage)).then_some(503),
            };
            assert_eq!(status, expected, "{case}");

            let mut made = names("made ");
            made.reverse();
            assert_eq!(names("dropped "), made, "{case}");
            let failed_finish = FINISHES.iter().position(|one| *one == stage);
            let (finishing, committed) = match failed_finish {
                _ if is_sent => (3, 3),
                Some(at) if kind == Kind::Error => (3, at),
                Some(at) => (at + 1, at),
                None if kind == Kind::Error => (made.len(), 0),
                None => (0, 0),
            };
            assert_eq!(names("finishing "), made[..finishing], "{case}");
            assert_eq!(names("committed "), made[..committed], "{case}");

            assert_eq!(is_whole && is_sent, !is_met, "{case}");
            assert_eq!(names("ended "), [(!is_met).to_string()], "{case}");
        }
    }
}
