//! A fault at each stage of the pipeline, as an error and as a panic.

use std::io;

use jaxrs::body::StreamingOutput;
use jaxrs::http::HeaderMap;
use jaxrs::prelude::*;
use jaxrs::security::{Authenticator, Principal};
use jaxrs::sse::{Event, EventStream};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::support::*;

const SECRET: &str = "a secret";

/// What the `x-fault` header asks for: a stage, and `error` or `panic`.
#[derive(Clone)]
struct Plan(String);

impl Plan {
    fn of(headers: &HeaderMap) -> Self {
        Self(headers["x-fault"].to_str().unwrap().to_owned())
    }

    fn pass(&self, stage: &str) -> io::Result<()> {
        match self.0.strip_prefix(stage) {
            Some(": error") => Err(io::Error::other(SECRET)),
            Some(": panic") => panic!("{SECRET}"),
            _ => Ok(()),
        }
    }
}

impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.pass("serialize").map_err(serde::ser::Error::custom)?;
        serializer.serialize_unit()
    }
}

impl<'de> Deserialize<'de> for Plan {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let plan = Self(String::deserialize(deserializer)?);
        plan.pass("deserialize").map_err(serde::de::Error::custom)?;
        Ok(plan)
    }
}

struct Id;
struct Parcel;

#[derive(Debug)]
struct Mapped;

impl std::fmt::Display for Mapped {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("to be mapped")
    }
}

impl std::error::Error for Mapped {}

#[provider]
#[produces("text/plain")]
struct Saboteur;

impl PreMatchingFilter for Saboteur {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        Ok(Plan::of(request.headers()).pass("pre-matching filter")?)
    }
}

impl Authenticator for Saboteur {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Plan::of(request.headers()).pass("authenticator")?;
        Ok(None)
    }
}

impl RequestFilter for Saboteur {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        tokio::task::yield_now().await;
        Ok(Plan::of(request.headers()).pass("request filter")?)
    }
}

impl ParamConverter for Saboteur {
    type Value = Id;

    fn parse(&self, _: &str, request: &RequestContext) -> jaxrs::Result<Id> {
        Plan::of(request.headers()).pass("converter")?;
        Ok(Id)
    }
}

impl ReaderInterceptor for Saboteur {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        let plan = Plan::of(cx.headers());
        plan.pass("before reader")?;
        let entity = cx.proceed().await?;
        plan.pass("after reader")?;
        Ok(entity)
    }
}

impl MessageBodyReader for Saboteur {
    type Entity = Parcel;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Parcel> {
        Plan::of(cx.headers()).pass("reader")?;
        Ok(Parcel)
    }
}

impl ErrorMapper for Saboteur {
    type Error = Mapped;

    async fn to_response(&self, _: &Mapped, request: &RequestContext) -> jaxrs::Result<Response> {
        Plan::of(request.headers()).pass("mapper")?;
        Ok(Response::ok("mapped"))
    }
}

impl ResponseFilter for Saboteur {
    async fn filter(&self, request: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
        Ok(Plan::of(request.headers()).pass("response filter")?)
    }
}

impl WriterInterceptor for Saboteur {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        let plan = Plan::of(cx.request().unwrap().headers());
        plan.pass("before writer")?;
        cx.proceed().await?;
        Ok(plan.pass("after writer")?)
    }
}

impl MessageBodyWriter for Saboteur {
    type Entity = Parcel;

    async fn write_to(&self, _: Parcel, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        let plan = Plan::of(cx.request().unwrap().headers());
        cx.output().send("a start").await?;
        plan.pass("writer")?;
        if plan.0.starts_with("committed writer") {
            cx.output().commit().await?;
        }
        Ok(plan.pass("committed writer")?)
    }
}

#[jaxrs::path("/")]
struct Root;

#[resource]
impl Root {
    #[path("below/{id}")]
    async fn below(
        &self,
        #[path_param("id", convert)] _id: Id,
        #[context] headers: &HeaderMap,
    ) -> io::Result<Below> {
        Plan::of(headers).pass("locator")?;
        Ok(Below)
    }
}

struct Below;

#[resource]
impl Below {
    #[post]
    async fn carry(&self, #[context] headers: &HeaderMap, parcel: Parcel) -> io::Result<Parcel> {
        tokio::task::yield_now().await;
        Plan::of(headers).pass("async method")?;
        Ok(parcel)
    }

    #[post("mapped")]
    fn mapped(&self) -> Result<(), Mapped> {
        Err(Mapped)
    }
}

/// Needs no provider, so it also takes the short way through the pipeline.
#[jaxrs::path("/plain")]
struct Plain;

#[resource]
impl Plain {
    #[post]
    fn echo(&self, plan: Plan) -> io::Result<Plan> {
        plan.pass("plain method")?;
        Ok(plan)
    }

    #[post("response")]
    fn response(&self, plan: Plan) -> Response<Plan> {
        Response::ok(plan)
    }

    #[post("blocking")]
    #[blocking]
    fn blocking(&self, plan: Plan) -> io::Result<String> {
        plan.pass("blocking method")?;
        Ok(plan.0)
    }

    #[post("stream")]
    fn stream(&self, plan: Plan) -> StreamingOutput {
        StreamingOutput::new(|mut output| async move {
            plan.pass("stream")?;
            output.send(vec![b'x'; 100_000]).await?;
            Ok(plan.pass("committed stream")?)
        })
    }

    #[post("events")]
    fn events(&self, plan: Plan) -> EventStream {
        EventStream::new(futures_util::stream::iter([Event::serde(plan)]))
    }
}

#[derive(Clone, Copy)]
enum Outcome {
    Fault,
    /// A parser's error is about the client's input. Only a panic in the parser is the server's
    /// fault.
    Refused(u16),
    BrokenOff,
}

async fn inject(app: Application, stages: &[(&str, &str, Outcome)]) {
    let planned = |target, plan: &str| {
        post(target, "application/json")
            .header("x-fault", plan)
            .body(format!("{plan:?}"))
    };
    for server in Server::alone_and_mounted(app).await {
        for protocol in PROTOCOLS {
            for &(stage, target, outcome) in stages {
                for kind in ["error", "panic"] {
                    let plan = format!("{stage}: {kind}");
                    let mut client = server.connect(protocol).await;
                    let reply = client.try_send(planned(target, &plan)).await;
                    let is_logged = Log::take_errors().iter().any(|line| line.contains(SECRET));
                    match outcome {
                        Outcome::Refused(status) if kind == "error" => {
                            reply.unwrap().problem(status);
                        }
                        Outcome::BrokenOff => {
                            assert!(reply.is_err() && is_logged, "{plan} {protocol:?}");
                            client = server.connect(protocol).await;
                        }
                        _ => {
                            let expected = serde_json::json!({"status": 500, "title": "Internal Server Error"});
                            assert_eq!(reply.unwrap().problem(500), expected, "{plan}");
                            assert!(is_logged, "{plan}");
                        }
                    }
                    client.send(planned(target, "none")).await.ok();
                }
            }
        }
    }
}

const PLAIN_STAGES: [(&str, &str, Outcome); 8] = [
    ("deserialize", "/plain", Outcome::Refused(400)),
    ("plain method", "/plain", Outcome::Fault),
    ("blocking method", "/plain/blocking", Outcome::Fault),
    ("serialize", "/plain", Outcome::Fault),
    ("serialize", "/plain/response", Outcome::Fault),
    ("stream", "/plain/stream", Outcome::Fault),
    ("committed stream", "/plain/stream", Outcome::BrokenOff),
    ("serialize", "/plain/events", Outcome::BrokenOff),
];

#[tokio::test]
async fn a_fault_in_a_provider_or_locator_gets_one_answer() {
    let app = Application::builder()
        .resource::<Root>()
        .provider::<Saboteur>();
    let stages = [
        ("pre-matching filter", "/below/1", Outcome::Fault),
        ("authenticator", "/below/1", Outcome::Fault),
        ("converter", "/below/1", Outcome::Refused(404)),
        ("locator", "/below/1", Outcome::Fault),
        ("request filter", "/below/1", Outcome::Fault),
        ("before reader", "/below/1", Outcome::Fault),
        ("reader", "/below/1", Outcome::Fault),
        ("after reader", "/below/1", Outcome::Fault),
        ("async method", "/below/1", Outcome::Fault),
        ("mapper", "/below/1/mapped", Outcome::Fault),
        ("response filter", "/below/1", Outcome::Fault),
        ("before writer", "/below/1", Outcome::Fault),
        ("writer", "/below/1", Outcome::Fault),
        ("after writer", "/below/1", Outcome::Fault),
        ("committed writer", "/below/1", Outcome::BrokenOff),
    ];
    inject(app.build().unwrap(), &stages).await;
}

#[tokio::test]
async fn a_fault_in_a_method_or_entity_gets_one_answer() {
    let app = Application::builder().resource::<Plain>();
    inject(app.build().unwrap(), &PLAIN_STAGES).await;
}

#[tokio::test]
async fn a_fault_in_a_method_or_entity_gets_one_answer_through_providers() {
    let app = Application::builder()
        .resource::<Plain>()
        .provider::<Saboteur>();
    inject(app.build().unwrap(), &PLAIN_STAGES).await;
}

#[provider]
struct Blabbing;

impl ErrorMapper for Blabbing {
    type Error = jaxrs::Error;

    async fn to_response(
        &self,
        error: &jaxrs::Error,
        _: &RequestContext,
    ) -> jaxrs::Result<Response> {
        Ok(Response::ok(error.to_string()))
    }
}

#[tokio::test]
async fn no_mapper_sees_a_panic() {
    let app = Application::builder()
        .resource::<Plain>()
        .provider::<Blabbing>()
        .build()
        .unwrap();
    let planned =
        |kind| post("/plain", "application/json").body(format!("\"plain method: {kind}\""));
    assert_eq!(call(&app, planned("error")).await.ok(), SECRET);
    assert!(
        !call(&app, planned("panic"))
            .await
            .problem(500)
            .to_string()
            .contains(SECRET)
    );
}
