//! The tracing span of a call. Its fields follow OpenTelemetry's names for an HTTP client.

use tracing::field::{Empty, debug};
use tracing::{Span, info_span};

use crate::error::RequestLine;
use crate::secrets::redacted;
use crate::uri::Origin;
use crate::{ClientError, ClientResponse};

pub(crate) fn open(line: &RequestLine) -> Span {
    info_span!(
        target: "jaxrs::client",
        "call",
        http.request.method = %line.method,
        url.full = %redacted(line.uri.as_str()),
        server.address = line.uri.host(),
        server.port = Origin::of(&line.uri).map(|origin| origin.port),
        http.request.resend_count = Empty,
        http.response.status_code = Empty,
        error.type = Empty,
        otel.name = %line.method,
        otel.kind = "client",
        otel.status_code = Empty,
    )
}

pub(crate) fn record_resends(span: &Span, count: u32) {
    if count > 0 {
        span.record("http.request.resend_count", count);
    }
}

pub(crate) fn record_result(span: &Span, result: &Result<ClientResponse, ClientError>) {
    match result {
        Ok(response) => {
            let status = response.status();
            span.record("http.response.status_code", status.as_u16());
            if status.as_u16() < 400 {
                return;
            }
            span.record("error.type", status.as_str());
        }
        Err(error) => {
            span.record("error.type", debug(error.kind()));
        }
    }
    span.record("otel.status_code", "ERROR");
}
