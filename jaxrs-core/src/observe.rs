//! Observability: the request's span, the matched route, metrics and error logs.

#[cfg(feature = "metrics-025")]
mod measurement;
#[cfg(feature = "opentelemetry-033")]
mod trace_context;

use std::fmt;
use std::sync::Arc;

use http::StatusCode;
use http::header::USER_AGENT;
use smallvec::SmallVec;
use tracing::field::{Empty, display};
use tracing::level_filters::LevelFilter;
use tracing::{Span, info_span};

#[cfg(feature = "metrics-025")]
pub(crate) use self::measurement::{Measurement, describe_metrics};
#[cfg(feature = "opentelemetry-033")]
pub(crate) use self::trace_context::{continue_trace, pass_trace_on};
use crate::context::UriRoutingContext;
use crate::context::arrival::Mount;
use crate::error::Panic;
use crate::log::print_if_unheard;
use crate::{Error, HttpError};

/// The path template that a request matched, including the mount's prefix, such as
/// `/api/users/{id}`.
///
/// A tower layer around the application finds it in the response's extensions. `Display` prints the
/// template, which makes a good label for logs and metrics. If the application has a recursive
/// locator, shorten the label for a metric: the template grows with the request's path, so a client
/// can produce a great many different ones.
///
/// ```
/// use jaxrs::context::MatchedRoute;
/// use jaxrs::http::Response;
///
/// fn route_label<B>(response: &Response<B>) -> String {
///     match response.extensions().get::<MatchedRoute>() {
///         Some(route) => route.to_string(),
///         None => "unmatched".to_owned(),
///     }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct MatchedRoute {
    mount: Option<Arc<Mount>>,
    /// The templates of the locators and of the method.
    pieces: SmallVec<[&'static str; 3]>,
}

impl MatchedRoute {
    #[inline]
    pub(crate) fn of(routing: &UriRoutingContext) -> Option<Self> {
        routing
            .routes()
            .next_back()
            .filter(|last| !last.is_locator())?;
        let mut pieces = SmallVec::new();
        routing.routes().for_each(|route| pieces.push(route.label));
        Some(Self {
            mount: routing.arrival.mount.clone(),
            pieces,
        })
    }

    /// The template, piece by piece.
    fn texts(&self) -> impl Iterator<Item = &str> {
        let mount = self.mount.as_ref().map(|mount| mount.template.as_str());
        let pieces = mount.into_iter().chain(self.pieces.iter().copied());
        let root = pieces.clone().all(str::is_empty).then_some("/");
        pieces.chain(root)
    }
}

impl fmt::Display for MatchedRoute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.texts().try_for_each(|text| f.write_str(text))
    }
}

/// Whether anything might listen to a request's span.
#[inline]
pub(crate) fn may_trace() -> bool {
    LevelFilter::current() >= LevelFilter::INFO
}

/// The request's span, with OpenTelemetry's field names. The query is left out, because it often
/// holds secrets.
pub(crate) fn request_span(routing: &UriRoutingContext) -> Span {
    let head = routing.head();
    let path = &head.uri.path()[routing.arrival.mount_length(head.uri.path())..];
    let settings = routing.app.settings();
    let client = (settings.trusted_proxies > 0).then(|| routing.arrival.client_ip(head, settings));
    info_span!(
        target: "jaxrs",
        "request",
        http.request.method = %head.method,
        url.scheme = if routing.is_secure() { "https" } else { "http" },
        url.path = %format_args!("{}{path}", routing.arrival.prefix(head)),
        network.protocol.version = protocol_version(head.version),
        client.address = client.flatten().map(display),
        network.peer.address = routing.arrival.connection(head).and_then(|socket| socket.peer).map(|peer| display(peer.ip())),
        user_agent.original = head.headers.get(USER_AGENT).and_then(|agent| agent.to_str().ok()),
        http.route = Empty,
        http.response.status_code = Empty,
        error.type = Empty,
        otel.kind = "server",
        otel.name = Empty,
        otel.status_code = Empty,
    )
}

fn protocol_version(version: http::Version) -> &'static str {
    match version {
        http::Version::HTTP_10 => "1.0",
        http::Version::HTTP_2 => "2",
        http::Version::HTTP_3 => "3",
        _ => "1.1",
    }
}

pub(crate) fn record_route(span: &Span, routing: &UriRoutingContext) {
    if let Some(route) = MatchedRoute::of(routing) {
        let method = routing.head().method.as_str();
        let mut name = String::with_capacity(128);
        name.extend([method, " "].into_iter().chain(route.texts()));
        span.record("http.route", display(&name[method.len() + 1..]));
        span.record("otel.name", &name);
        #[cfg(feature = "opentelemetry-033")]
        trace_context::rename(span, name);
    }
}

pub(crate) fn record_status(span: &Span, status: StatusCode) {
    span.record("http.response.status_code", status.as_u16());
    if status.is_server_error() {
        span.record("error.type", status.as_str());
        span.record("otel.status_code", "ERROR");
    }
    tracing::info!(target: "jaxrs", parent: span, "responded");
}

pub(crate) fn log_fault(routing: &UriRoutingContext, error: &Error) {
    log_failure(routing, error, None);
}

/// Logs an error that nothing maps. It may be a real fault or a forgotten `#[status]`, so the line
/// includes help.
pub(crate) fn log_unmapped(routing: &UriRoutingContext, error: &Error) {
    let help = "to answer with another status than 500, give the error a `#[status]` or an `ErrorMapper`; \
                if it has a `#[status]` already, add `.error_response::<ItsType>()` to the builder";
    let is_panic = error.downcast_ref::<Panic>().is_some();
    log_failure(routing, error, Some(help).filter(|_| !is_panic));
}

/// Formats an error and its causes on one line. Control characters are escaped, because the text
/// may quote a client, who could otherwise forge a log entry with a line break.
fn one_line(error: &Error) -> String {
    let mut line = String::new();
    for c in format!("{error:?}").chars() {
        match c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
            true => line.extend(c.escape_default()),
            false => line.push(c),
        }
    }
    line
}

fn log_failure(routing: &UriRoutingContext, error: &Error, help: Option<&str>) {
    let error = one_line(error);
    let request = routing.routes().next_back().map_or_else(
        || "the request".to_owned(),
        |route| format!("a request for {}", route.name()),
    );
    tracing::error!(target: "jaxrs", error = %error, help, "{request} failed");
    let help = help
        .map(|help| format!(" (help: {help})"))
        .unwrap_or_default();
    print_if_unheard("error", format_args!("{request} failed: {error}{help}"));
}

/// Logs an error that happened after the head was sent, too late to become a response.
pub(crate) fn log_broken_off(span: &Span, error: &Error) {
    let _entered = span.enter();
    let status = error.downcast_ref().map(HttpError::status);
    let error = one_line(error);
    if status.is_some_and(|status| status.is_client_error()) {
        tracing::debug!(target: "jaxrs", error = %error, "broke off a body");
    } else {
        span.record("otel.status_code", "ERROR");
        tracing::error!(target: "jaxrs", error = %error, "broke off a body");
        print_if_unheard("error", format_args!("broke off a body: {error}"));
    }
}
