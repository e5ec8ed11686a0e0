//! W3C Trace Context: the `traceparent` and `tracestate` headers.

use http::{HeaderMap, HeaderName, HeaderValue};
use opentelemetry::Context;
use opentelemetry::propagation::{Extractor, Injector, TextMapPropagator};
use opentelemetry::trace::TraceContextExt;
use opentelemetry_sdk::propagation::TraceContextPropagator;
use tracing::Span;
use tracing_opentelemetry::OpenTelemetrySpanExt;

/// Makes `span` a child of the caller's span, if the request has a `traceparent`. `span` must not
/// have been entered yet.
pub(crate) fn continue_trace(span: &Span, headers: &HeaderMap) {
    let mut parents = headers.get_all("traceparent").iter();
    let (Some(Ok(parent)), None) = (parents.next().map(HeaderValue::to_str), parents.next()) else {
        return;
    };
    let states = headers.get_all("tracestate").iter();
    let states: Vec<&str> = states.filter_map(|state| state.to_str().ok()).collect();
    let state = states.join(",");
    let incoming = Incoming { parent, state };
    let caller = TraceContextPropagator::new().extract_with_context(&Context::new(), &incoming);
    if caller.has_active_span() {
        // It fails only if the subscriber has no OpenTelemetry layer.
        let _ = span.set_parent(caller);
    }
}

/// Renames the span directly, because tracing-opentelemetry ignores an `otel.name` that is recorded
/// after the span was entered.
pub(super) fn rename(span: &Span, name: String) {
    span.context().span().update_name(name);
}

/// Adds the current span's trace context to an outgoing request, unless it already has a
/// `traceparent`.
pub(crate) fn pass_trace_on(headers: &mut HeaderMap) {
    if !headers.contains_key("traceparent") {
        let current = Span::current().context();
        TraceContextPropagator::new().inject_context(&current, &mut Outgoing(headers));
    }
}

struct Incoming<'a> {
    parent: &'a str,
    /// All of the header's lines, joined.
    state: String,
}

impl Extractor for Incoming<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        match key {
            "traceparent" => Some(self.parent),
            "tracestate" => Some(&self.state),
            _ => None,
        }
    }

    fn keys(&self) -> Vec<&str> {
        vec!["traceparent", "tracestate"]
    }
}

struct Outgoing<'a>(&'a mut HeaderMap);

impl Injector for Outgoing<'_> {
    fn set(&mut self, key: &str, value: String) {
        if !value.is_empty()
            && let (Ok(name), Ok(value)) = (HeaderName::try_from(key), value.try_into())
        {
            self.0.insert(name, value);
        }
    }
}
