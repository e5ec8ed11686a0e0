//! Request metrics with OpenTelemetry's names. No label takes an arbitrary value from the client,
//! so the number of series is bounded by the application's routes.

use std::time::Instant;

use http::{Method, Response};
use metrics::{Gauge, Label, Unit};

use super::{MatchedRoute, protocol_version};
use crate::context::UriRoutingContext;

const DURATION: &str = "http.server.request.duration";
const ACTIVE: &str = "http.server.active_requests";

const KNOWN_METHODS: &[&str] = &[
    "GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS", "QUERY", "CONNECT", "TRACE",
];

pub(crate) fn describe_metrics() {
    metrics::describe_histogram!(DURATION, Unit::Seconds, "Duration of HTTP server requests.");
    metrics::describe_gauge!(ACTIVE, "Number of active HTTP server requests.");
}

/// Measures one request. Its duration is recorded on drop.
pub(crate) struct Measurement {
    started: Instant,
    active: Gauge,
    labels: Vec<Label>,
    is_answered: bool,
}

impl Measurement {
    pub(crate) fn start(routing: &UriRoutingContext) -> Self {
        let head = routing.head();
        let scheme = if routing.is_secure() { "https" } else { "http" };
        let mut labels = Vec::with_capacity(6);
        labels.push(Label::new(
            "http.request.method",
            method_label(&head.method),
        ));
        labels.push(Label::new("url.scheme", scheme));
        let active = metrics::gauge!(ACTIVE, labels.clone());
        active.increment(1);
        labels.push(Label::new(
            "network.protocol.version",
            protocol_version(head.version),
        ));
        Self {
            started: Instant::now(),
            active,
            labels,
            is_answered: false,
        }
    }

    pub(crate) fn finish<B>(mut self, response: Response<B>) -> Response<B> {
        self.is_answered = true;
        let status = response.status();
        let code = || status.as_str().to_owned();
        if let Some(route) = response.extensions().get::<MatchedRoute>() {
            self.labels
                .push(Label::new("http.route", route_label(route)));
        }
        self.labels
            .push(Label::new("http.response.status_code", code()));
        if status.is_server_error() {
            self.labels.push(Label::new("error.type", code()));
        }
        response
    }
}

impl Drop for Measurement {
    fn drop(&mut self) {
        self.active.decrement(1);
        if !self.is_answered {
            self.labels.push(Label::new("error.type", "cancelled"));
        }
        let labels = std::mem::take(&mut self.labels);
        metrics::histogram!(DURATION, labels).record(self.started.elapsed());
    }
}

fn method_label(method: &Method) -> &'static str {
    let known = KNOWN_METHODS.iter().find(|name| **name == method.as_str());
    known.unwrap_or(&"_OTHER")
}

/// The `http.route` label. Recursive locators give endlessly many routes, so a route is cut off
/// with `/**` where a template appears for the third time.
fn route_label(route: &MatchedRoute) -> String {
    let pieces = &route.pieces;
    let is_third = |at: &usize| {
        let same = pieces[..*at].iter().filter(|piece| **piece == pieces[*at]);
        !pieces[*at].is_empty() && same.count() == 2
    };
    match (2..pieces.len()).find(is_third) {
        None => route.to_string(),
        Some(at) => {
            let mut start = route.clone();
            start.pieces.truncate(at);
            format!("{start}/**")
        }
    }
}
