//! W3C `traceparent`, in through the server and out through the client.

use std::sync::{Arc, Mutex};

use jaxrs::client::Client;
use jaxrs::prelude::*;
use opentelemetry::trace::{SpanId, SpanKind, TracerProvider};
use opentelemetry_sdk::error::OTelSdkResult;
use opentelemetry_sdk::trace::{SdkTracerProvider, SpanData, SpanExporter};
use tracing::subscriber::DefaultGuard;
use tracing_subscriber::layer::SubscriberExt;

use crate::support::{Log, call, get};

const TRACE: &str = "4bf92f3577b34da6a3ce929d0e0e4736";
const CALLER: &str = "00f067aa0ba902b7";

#[derive(Clone, Debug, Default)]
struct Spans(Arc<Mutex<Vec<SpanData>>>);

impl SpanExporter for Spans {
    async fn export(&self, batch: Vec<SpanData>) -> OTelSdkResult {
        self.0.lock().unwrap().extend(batch);
        Ok(())
    }
}

impl Spans {
    fn collect() -> (Self, DefaultGuard) {
        Log::install();
        let spans = Self::default();
        let provider = SdkTracerProvider::builder().with_simple_exporter(spans.clone());
        let layer = tracing_opentelemetry::layer().with_tracer(provider.build().tracer("test"));
        let subscriber = tracing_subscriber::registry().with(layer);
        (spans, tracing::subscriber::set_default(subscriber))
    }

    /// The spans that have ended since the last call, innermost first.
    fn take(&self) -> [SpanData; 3] {
        let spans = std::mem::take(&mut *self.0.lock().unwrap());
        spans.try_into().unwrap()
    }
}

#[jaxrs::path("/front")]
struct Front {
    #[inject]
    client: Client,
}

#[resource]
impl Front {
    #[get]
    async fn relay(&self, #[query_param] own: Option<String>) -> jaxrs::Result<String> {
        let mut target = self.client.target("/back");
        if let Some(own) = own {
            target = target.header("traceparent", own);
        }
        Ok(target.get().await?.read().await?)
    }
}

#[jaxrs::path("/back")]
struct Back;

#[resource]
impl Back {
    #[get]
    fn headers(&self, #[context] request: &RequestContext) -> String {
        let value = |name| request.header(name).unwrap_or("-");
        format!("{} {}", value("traceparent"), value("tracestate"))
    }
}

fn app() -> Application {
    let back = Application::builder().resource::<Back>().build().unwrap();
    let front = Application::builder().bind(Client::in_memory(back));
    front.resource::<Front>().build().unwrap()
}

#[tokio::test]
async fn a_trace_runs_through_the_server_and_the_client() {
    let (spans, _installed) = Spans::collect();
    let request = get("/front").header("traceparent", &format!("00-{TRACE}-{CALLER}-01"));
    let request = request
        .header("tracestate", "a=1")
        .header("tracestate", "b=2");
    let reply = call(&app(), request).await;

    let [back, client, front] = spans.take();
    assert_eq!(
        (&*front.name, &front.span_kind),
        ("GET /front", &SpanKind::Server)
    );
    assert_eq!(front.span_context.trace_id().to_string(), TRACE);
    assert_eq!(front.parent_span_id.to_string(), CALLER);
    assert_eq!(client.span_kind, SpanKind::Client);
    assert_eq!(client.parent_span_id, front.span_context.span_id());
    let sender = client.span_context.span_id();
    assert_eq!(reply.ok(), format!("00-{TRACE}-{sender}-01 a=1,b=2"));
    assert_eq!(
        (back.parent_span_id, back.parent_span_is_remote),
        (sender, true)
    );
}

#[tokio::test]
async fn a_missing_malformed_or_doubled_parent_starts_a_new_trace() {
    let (spans, _installed) = Spans::collect();
    let good = format!("00-{TRACE}-{CALLER}-01");
    let zero = format!("00-{TRACE}-{}-01", "0".repeat(16));
    for parents in [&[][..], &["nonsense"], &["é"], &[&*zero], &[&*good, &*good]] {
        let with =
            |request: crate::support::Request, parent: &&str| request.header("traceparent", parent);
        let reply = call(&app(), parents.iter().fold(get("/front"), with)).await;
        let [_, client, front] = spans.take();
        assert_eq!(front.parent_span_id, SpanId::INVALID, "{parents:?}");
        let (trace, span) = (front.span_context.trace_id(), client.span_context.span_id());
        assert_eq!(reply.ok(), format!("00-{trace}-{span}-01 -"));
    }
}

#[tokio::test]
async fn the_client_keeps_a_parent_that_it_is_given() {
    let _collecting = Spans::collect();
    assert_eq!(call(&app(), get("/front?own=mine")).await.ok(), "mine -");
}

#[tokio::test]
async fn without_an_opentelemetry_layer_nothing_is_passed_on() {
    let request = get("/front").header("traceparent", &format!("00-{TRACE}-{CALLER}-01"));
    assert_eq!(call(&app(), request).await.ok(), "- -");
}
