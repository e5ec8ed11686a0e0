//! What operators see: the request's span, the matched route and the log.

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use http::header::USER_AGENT;
use http::{Extensions, StatusCode};
use tracing::field::{Empty, display};
use tracing::level_filters::LevelFilter;
use tracing::subscriber::NoSubscriber;
use tracing::{Span, info_span};

use crate::context::UriRoutingContext;
use crate::context::arrival::Mount;
use crate::error::Panic;
use crate::{Error, HttpError};

/// The template that a request matched, mount included: `/api/users/{id}`.
///
/// Outer tower layers find it in the response's extensions. It prints as the template.
#[derive(Clone, Debug)]
pub struct MatchedRoute {
    mount: Option<Arc<Mount>>,
    template: Arc<str>,
}

impl MatchedRoute {
    #[inline]
    pub(crate) fn of(routing: &UriRoutingContext) -> Option<Self> {
        let template = match &routing.hops[..] {
            [.., last] if last.route.is_locator() => return None,
            [] => return None,
            [only] => Arc::clone(&only.route.label),
            hops => {
                let labels = || hops.iter().map(|hop| &*hop.route.label);
                let mut joined = String::with_capacity(labels().map(str::len).sum());
                joined.extend(labels());
                joined.into()
            }
        };
        Some(Self {
            mount: routing.arrival.mount.clone(),
            template,
        })
    }

    /// What `build()` keeps for a route, since copying a map costs less than filling one.
    pub(crate) fn unmounted(template: Arc<str>) -> Extensions {
        let mut extensions = Extensions::new();
        extensions.insert(Self {
            mount: None,
            template,
        });
        extensions
    }

    /// Extensions that hold nothing else. They take the place of the request's, if it has any.
    #[inline]
    pub(crate) fn as_extensions(routing: &mut UriRoutingContext) -> Extensions {
        if let ([only], None) = (&routing.hops[..], &routing.arrival.mount)
            && routing.head.extensions.is_empty()
        {
            return only.route.extensions.clone();
        }
        let mut extensions = std::mem::take(&mut routing.head.extensions);
        extensions.clear();
        if let Some(route) = Self::of(routing) {
            extensions.insert(route);
        }
        extensions
    }
}

impl fmt::Display for MatchedRoute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (
            self.mount.as_ref().map_or("", |mount| &mount.template),
            &*self.template,
        ) {
            ("", "") => f.write_str("/"),
            (mount, template) => write!(f, "{mount}{template}"),
        }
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
    let head = &routing.head;
    let path = &head.uri.path()[routing.arrival.mount_length(head.uri.path())..];
    let version = match head.version {
        http::Version::HTTP_10 => "1.0",
        http::Version::HTTP_2 => "2",
        http::Version::HTTP_3 => "3",
        _ => "1.1",
    };
    info_span!(
        target: "jaxrs",
        "request",
        http.request.method = %head.method,
        url.scheme = routing.base().scheme(),
        url.path = %format_args!("{}{path}", routing.arrival.prefix(head)),
        network.protocol.version = version,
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

pub(crate) fn record_route(span: &Span, routing: &UriRoutingContext) {
    if let Some(route) = MatchedRoute::of(routing) {
        span.record("http.route", display(&route));
        span.record("otel.name", format!("{} {route}", routing.head.method));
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

/// Without a subscriber, a 500 that reveals nothing would leave no trace at all.
fn print_if_unheard(level: &str, message: fmt::Arguments<'_>) {
    if tracing::dispatcher::get_default(|dispatch| dispatch.is::<NoSubscriber>()) {
        let _ = writeln!(std::io::stderr(), "jaxrs {level}: {message}");
    }
}

pub(crate) fn log_warning(message: &str) {
    tracing::warn!(target: "jaxrs", "{message}");
    print_if_unheard("warning", format_args!("{message}"));
}

pub(crate) fn log_fault(routing: &UriRoutingContext, error: &Error) {
    log_failure(routing, error, None);
}

/// Often a fault, but also what a forgotten status looks like.
pub(crate) fn log_unmapped(routing: &UriRoutingContext, error: &Error) {
    let help = "for another status than 500, add an `ErrorMapper` or a `#[status]`; \
                where the type is not the declared error, the latter needs `.error_response::<..>()`";
    let is_panic = error.downcast_ref::<Panic>().is_some();
    log_failure(routing, error, Some(help).filter(|_| !is_panic));
}

fn log_failure(routing: &UriRoutingContext, error: &Error, help: Option<&str>) {
    let request = routing.hops.last().map_or_else(
        || "the request".to_owned(),
        |hop| format!("a request for {}", hop.route.name()),
    );
    tracing::error!(target: "jaxrs", error = ?error, help, "{request} failed");
    let help = help
        .map(|help| format!(" (help: {help})"))
        .unwrap_or_default();
    print_if_unheard("error", format_args!("{request} failed: {error:?}{help}"));
}

/// An error that came too late to become a response.
pub(crate) fn log_broken_off(span: &Span, error: &Error) {
    let _entered = span.enter();
    if error
        .downcast_ref::<HttpError>()
        .is_some_and(|error| error.status().is_client_error())
    {
        tracing::debug!(target: "jaxrs", error = ?error, "broke off a body");
    } else {
        span.record("otel.status_code", "ERROR");
        tracing::error!(target: "jaxrs", error = ?error, "broke off a body");
        print_if_unheard("error", format_args!("broke off a body: {error:?}"));
    }
}
