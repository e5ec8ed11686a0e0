//! Runs one call: request filters, entity writers, the transport with its retries and redirects,
//! and then response filters.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use http::header::{ACCEPT_ENCODING, CONTENT_LENGTH, USER_AGENT};
use http::{Extensions, HeaderMap, HeaderValue, Method};
use jaxrs_core::Error;
use jaxrs_core::body::Body;
use jaxrs_core::provider::Message;
use tracing::{Instrument, Span};

use crate::error::RequestLine;
use crate::redirect::Redirects;
use crate::resend::{Attempts, Resend, copy_of};
use crate::timeout::Progress;
use crate::transport::NewConnection;
use crate::{
    BoxFuture, Client, ClientError, ClientErrorKind, ClientRequest, ClientResponse, span, uri,
};

/// The future of a request, returned by [`Target::get`](crate::Target::get) and the like.
///
/// It borrows nothing, so it can be spawned. Dropping it cancels the request.
#[must_use = "no request is sent until this is awaited"]
pub struct ResponseFuture(BoxFuture<'static, Result<ClientResponse, ClientError>>);

impl ResponseFuture {
    pub(crate) fn new(
        call: impl Future<Output = Result<ClientResponse, ClientError>> + Send + 'static,
    ) -> Self {
        Self(Box::pin(call))
    }
}

impl Future for ResponseFuture {
    type Output = Result<ClientResponse, ClientError>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(cx)
    }
}

impl fmt::Debug for ResponseFuture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture").finish_non_exhaustive()
    }
}

pub(crate) async fn run(
    client: Client,
    request: ClientRequest,
    timeout: Duration,
) -> Result<ClientResponse, ClientError> {
    let span = span::open(&request.line);
    let call = filter_and_send(client, request, timeout, &span);
    let result = call.instrument(span.clone()).await;
    span::record_result(&span, &result);
    result
}

async fn filter_and_send(
    client: Client,
    mut request: ClientRequest,
    timeout: Duration,
    span: &Span,
) -> Result<ClientResponse, ClientError> {
    add_default_headers(&client, request.headers_mut());
    for filter in &client.0.request_filters {
        let result = filter.run(&mut request).await;
        result.map_err(|error| filter_failed("request", error).during(&request.line))?;
        if request.answer.is_some() {
            break;
        }
    }

    let mut line = request.line.clone();
    let response = match request.answer.take() {
        Some(answer) => answer.map(Body::from),
        None => {
            let mut resends = 0;
            let result = send(&client, &mut request, &mut line, timeout, &mut resends).await;
            span::record_resends(span, resends);
            result.map_err(|error| error.during(&line))?
        }
    };

    let extensions = request.extensions().clone();
    let mut response = ClientResponse::new(client.clone(), line, extensions, response, timeout);
    for filter in client.0.response_filters.iter().rev() {
        let result = filter.run(&request, &mut response).await;
        result.map_err(|error| filter_failed("response", error).during(&request.line))?;
    }
    Ok(response)
}

fn add_default_headers(client: &Client, headers: &mut HeaderMap) {
    let agent = concat!("jaxrs/", env!("CARGO_PKG_VERSION"));
    (headers.entry(USER_AGENT)).or_insert(HeaderValue::from_static(agent));
    if client.0.decodes_gzip {
        (headers.entry(ACCEPT_ENCODING)).or_insert(HeaderValue::from_static("gzip"));
    }
    jaxrs_core::spi::pass_trace_on(headers);
}

/// If a filter passes on a `ClientError` such as a timeout, that error keeps its kind. A `Status`
/// error, or any other error, becomes a `Filter` error.
fn filter_failed(side: &str, error: Error) -> ClientError {
    match error.into_inner().downcast::<ClientError>() {
        Ok(own) if own.kind() != ClientErrorKind::Status => *own,
        other => {
            let cause = other.map_or_else(Error::from, |refusal| Error::from(*refusal));
            ClientError::new(ClientErrorKind::Filter, format!("a {side} filter failed"))
                .caused_by(cause)
        }
    }
}

/// Sends the request, with retries and redirects. Updates `line` to the last request that was made.
async fn send(
    client: &Client,
    request: &mut ClientRequest,
    line: &mut RequestLine,
    timeout: Duration,
    resends: &mut u32,
) -> Result<http::Response<Body>, ClientError> {
    let progress = Progress::new();
    let (mut headers, mut body) = progress
        .watch(timeout, write_entity(client, request))
        .await?;
    let (mut attempts, mut redirects) = (Attempts::new(client.0.retries), Redirects::default());
    let (mut extensions, mut may_have_acted) = (request.extensions().clone(), false);
    loop {
        let copy = copy_of(&mut body);
        let sending = transmit(
            client,
            line,
            headers.clone(),
            &extensions,
            progress.upload(body),
        );
        let result = progress.watch(timeout, sending).await;
        extensions.remove::<NewConnection>();

        let resend = copy
            .as_ref()
            .and_then(|_| attempts.next(&line.method, &result));
        let result = match result {
            Err(error) if error.took_no_effect() && may_have_acted => {
                Err(error.after_earlier_attempt())
            }
            result => result,
        };
        let next = if let Some(resend) = resend {
            may_have_acted |= !result.as_ref().is_err_and(ClientError::took_no_effect);
            // Drop the response now, so that its connection is free during the delay.
            let outcome = result.map(|response| response.status());
            tracing::debug!(?outcome, "sending the request again");
            match resend {
                Resend::Now => {}
                Resend::OnNewConnection => _ = extensions.insert(NewConnection),
                Resend::After(delay) => progress.pause(delay).await,
            }
            copy.unwrap_or_default()
        } else if client.0.follows_redirects {
            let response = result?;
            match redirects.follow(&response, line, &mut headers, copy)? {
                Some(next) => next,
                None => return Ok(response),
            }
        } else {
            return result;
        };
        body = next.into();
        *resends = resends.saturating_add(1);
    }
}

async fn write_entity(
    client: &Client,
    request: &mut ClientRequest,
) -> Result<(HeaderMap, Body), ClientError> {
    let mut headers = request.headers().clone();
    let Some(entity) = request.entity_mut().take() else {
        headers.remove(CONTENT_LENGTH);
        // RFC 9110 §8.6: these methods send a Content-Length even when it is 0.
        if matches!(
            *request.method(),
            Method::POST | Method::PUT | Method::PATCH
        ) {
            headers.insert(CONTENT_LENGTH, HeaderValue::from_static("0"));
        }
        return Ok((headers, Body::empty()));
    };
    let mut message = Message::default();
    *message.headers_mut() = headers;
    *message.extensions_mut() = request.extensions().clone();
    let base = client.0.base_uri.clone();
    let written = jaxrs_core::spi::encode_body(&client.0.providers, base, entity, message).await;
    written.map_err(ClientError::unwritable)
}

async fn transmit(
    client: &Client,
    line: &RequestLine,
    headers: HeaderMap,
    extensions: &Extensions,
    body: Body,
) -> Result<http::Response<Body>, ClientError> {
    let mut request = http::Request::new(body);
    *request.method_mut() = line.method.clone();
    *request.uri_mut() = uri::to_http(&line.uri)?;
    *request.headers_mut() = headers;
    *request.extensions_mut() = extensions.clone();
    client.0.transport.send(request).await
}
