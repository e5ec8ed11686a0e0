use std::fmt;
use std::time::Duration;

use bytes::Bytes;
use http::header::AsHeaderName;
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, LOCATION};
use http::{Extensions, HeaderMap, StatusCode, Version};
use http_body::Body as _;
use jaxrs_core::body::{Body, BodyInput, JsonStream};
use jaxrs_core::{EntityType, Problem, Response, spi};
use jaxrs_syntax::{MediaType, UriReference};
use serde::de::{DeserializeOwned, value};
use serde_json::{Map, Value};

use crate::entity::{EntityReader, unreadable};
use crate::error::{Refusal, RequestLine};
use crate::secrets::{RedactedHeaders, redacted};
use crate::timeout::{Download, Failure};
use crate::{Client, ClientError, ClientErrorKind, ResponseStream};

/// A response whose status and headers have arrived. Its entity is not read until you ask for it.
///
/// ```
/// use jaxrs::client::Client;
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/sizes")]
/// struct Sizes;
///
/// #[resource]
/// impl Sizes {
///     #[get]
///     fn list(&self) -> Vec<u32> {
///         vec![38, 40, 42]
///     }
/// }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let client = Client::in_memory(Application::builder().resource::<Sizes>().build()?);
/// let response = client.target("/sizes").get().await?;
/// assert_eq!(response.status(), StatusCode::OK);
/// assert_eq!(response.headers()["content-type"], "application/json");
/// assert_eq!(response.read::<Vec<u32>>().await?, [38, 40, 42]);
/// # Ok(()) }
/// ```
///
/// The methods that read the entity check the status first. Anything but a 2xx becomes a
/// [`ClientError`] that holds the response, so an error page is never mistaken for the entity.
///
/// The connection returns to the pool once the entity has been read to its end. If you drop the
/// response earlier, an HTTP/1.1 connection is closed.
///
/// To forward the response from a resource method, return `jaxrs::Response::from(response)`. That
/// streams the body, and leaves out the headers that describe the connection.
#[doc(alias = "ClientResponseContext", alias = "InboundJaxrsResponse")]
pub struct ClientResponse {
    status: StatusCode,
    version: Version,
    extensions: Extensions,
    body: Body,
    pub(crate) reader: EntityReader,
    pub(crate) timeout: Duration,
    takes_any_status: bool,
}

/// The status and headers.
impl ClientResponse {
    pub(crate) fn new(
        client: Client,
        request: RequestLine,
        extensions: Extensions,
        response: http::Response<Body>,
        timeout: Duration,
    ) -> Self {
        let (head, body) = response.into_parts();
        Self {
            status: head.status,
            version: head.version,
            extensions: head.extensions,
            body,
            reader: EntityReader {
                client,
                request,
                headers: head.headers,
                extensions,
                failure: Failure::default(),
                assumed_type: None,
            },
            timeout,
            takes_any_status: false,
        }
    }

    /// The status.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// Replaces the status, for example in a response filter.
    pub fn set_status(&mut self, status: StatusCode) {
        self.status = status;
    }

    /// The HTTP version.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The URI of the request that got this response. After redirects, it is the final URI.
    pub fn uri(&self) -> &UriReference {
        &self.reader.request.uri
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.reader.headers
    }

    /// The first value of a header, if it is ASCII.
    #[doc(alias = "getHeaderString")]
    pub fn header(&self, name: impl AsHeaderName) -> Option<&str> {
        self.headers().get(name)?.to_str().ok()
    }

    /// The headers, to change them.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.reader.headers
    }

    /// The extensions that the transport added to the response.
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    /// The media type in the Content-Type header.
    #[doc(alias = "getMediaType")]
    pub fn media_type(&self) -> Option<MediaType> {
        self.reader.media_type()
    }

    /// The Location header, as an absolute URI.
    pub fn location(&self) -> Option<UriReference> {
        location(self.headers(), self.uri())
    }
}

/// Reading the entity.
impl ClientResponse {
    /// Reads the entity as a serde type, a `String`, a `Vec<u8>`, a number or a boolean. The
    /// Content-Type chooses the reader.
    ///
    /// Reading as `()` discards any entity. Reading as an `Option` of a serde type gives `None` if
    /// the response has no entity.
    ///
    /// # Errors
    ///
    /// Fails if the status is not 2xx, or if the entity times out, breaks off, is too large or
    /// cannot be read as a `T`.
    #[doc(alias = "readEntity")]
    pub async fn read<T>(self) -> Result<T, ClientError>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        let mut this = self.error_for_status().await?;
        let entity_type = EntityType::deserializable::<T>();
        if entity_type.is::<()>() {
            // Read the body to its end, so that the connection can be reused. If the body passes
            // the size limit, the connection is closed instead.
            match this.buffer().await {
                Err(error) if error.kind() != ClientErrorKind::TooLarge => return Err(error),
                _ => this.set_body(Bytes::new()),
            }
        }
        if this.is_empty()
            && let Ok(nothing) = T::deserialize(value::UnitDeserializer::<value::Error>::new())
        {
            return Ok(nothing);
        }
        this.read_entity(entity_type).await
    }

    /// Like [`read`](Self::read), for a type that serde cannot read: `Bytes`, a form's `MultiMap`,
    /// or a type with its own `MessageBodyReader`.
    pub async fn read_custom<T: Send + Sync + 'static>(self) -> Result<T, ClientError> {
        let mut this = self.error_for_status().await?;
        let entity_type = EntityType::custom::<T>();
        // `BodyInput` is for servers: its errors carry the 4xx that a server should answer with.
        if entity_type.is::<BodyInput>() {
            let cause = "that is a request's body; call `stream` for a response's";
            return Err(unreadable(entity_type, cause).during(&this.reader.request));
        }
        this.read_entity(entity_type).await
    }

    /// Reads the entity chunk by chunk, in constant memory. The reader interceptors still apply, so
    /// a compressed entity is decompressed as it is for [`read`](Self::read).
    ///
    /// # Errors
    ///
    /// Fails if the status is not 2xx.
    pub async fn stream(self) -> Result<ResponseStream, ClientError> {
        let mut this = self.error_for_status().await?;
        let input = this.read_entity(EntityType::custom::<BodyInput>()).await?;
        Ok(ResponseStream::new(input, this.reader))
    }

    /// Reads a JSON array or JSON lines one value at a time, in constant memory. The Content-Type
    /// says which of the two the entity is. The
    /// [size limit](crate::ClientBuilder::entity_size_limit) applies to each value.
    ///
    /// ```no_run
    /// # async fn sum(client: jaxrs::client::Client) -> jaxrs::Result<()> {
    /// let mut readings = client.target("/readings").get().await?.json_stream::<f64>().await?;
    /// while let Some(reading) = readings.try_next().await? {
    ///     println!("{reading}");
    /// }
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the status is not 2xx, or if the entity has another media type. An error that the
    /// stream yields later wraps a [`ClientError`].
    pub async fn json_stream<T>(self) -> Result<JsonStream<T>, ClientError>
    where
        T: DeserializeOwned + 'static,
    {
        let mut this = self.error_for_status().await?;
        let entity = this.read_entity(spi::json_stream_type()).await?;
        let explain = |reader: &EntityReader, error| {
            reader.explain(spi::json_stream_type(), &reader.headers, error)
        };
        let reader = this.reader.clone();
        spi::json_stream(entity, move |error| explain(&reader, error).into())
            .map_err(|error| explain(&this.reader, error))
    }

    /// Turns off the status check, so that the entity of any response can be read. This is useful
    /// in a test of an error's body.
    ///
    /// ```
    /// use jaxrs::client::Client;
    /// use jaxrs::{Application, Problem, StatusCode};
    ///
    /// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
    /// let client = Client::in_memory(Application::builder().build()?);
    /// let problem: Problem = client.target("/nowhere").get().await?.any_status().read().await?;
    /// assert_eq!(problem.status(), StatusCode::NOT_FOUND);
    /// # Ok(()) }
    /// ```
    #[must_use]
    pub fn any_status(mut self) -> Self {
        self.takes_any_status = true;
        self
    }

    /// Fails if the status is not 2xx, as [`read`](Self::read) does. Otherwise returns the response
    /// with its entity unread.
    pub async fn error_for_status(self) -> Result<Self, ClientError> {
        if self.status.is_success() || self.takes_any_status {
            return Ok(self);
        }
        Err(Box::pin(self.into_refusal()).await)
    }

    /// Loads the body into memory and returns its bytes as they were sent. The entity can still be
    /// read afterwards, so a filter can use this to log or cache a response.
    #[doc(alias = "bufferEntity")]
    pub async fn buffer(&mut self) -> Result<Bytes, ClientError> {
        let (timeout, body) = (self.timeout, self.take_body());
        let bytes = within(timeout, self.reader.read_raw(body)).await;
        let bytes = bytes.map_err(|error| self.record_failure(error))?;
        self.body = bytes.clone().into();
        Ok(bytes)
    }

    /// Replaces the body and updates Content-Length, for example in a response filter.
    #[doc(alias = "setEntityStream")]
    pub fn set_body(&mut self, body: impl Into<Body>) {
        self.body = body.into();
        self.reader.failure = Failure::default();
        match self.body.size_hint().exact() {
            Some(length) => self.headers_mut().insert(CONTENT_LENGTH, length.into()),
            None => self.headers_mut().remove(CONTENT_LENGTH),
        };
    }

    fn is_empty(&self) -> bool {
        self.reader.failure.get().is_none()
            && (self.body.is_end_stream() || self.status == StatusCode::NO_CONTENT)
    }

    /// Records a failure to read the body, so that a later read fails too and does not see an empty
    /// body.
    fn record_failure(&mut self, error: ClientError) -> ClientError {
        let error = error.during(&self.reader.request);
        self.reader.failure.record(error.clone());
        error
    }

    fn take_body(&mut self) -> Body {
        let failure = self.reader.failure.clone();
        Download::watch(std::mem::take(&mut self.body), self.timeout, failure)
    }

    async fn read_entity<T: 'static>(&mut self, entity_type: EntityType) -> Result<T, ClientError> {
        // The response to a HEAD, or a 304, can have a Content-Encoding but no body to decode.
        if self.is_empty() {
            self.headers_mut().remove(CONTENT_ENCODING);
        }
        let body = self.take_body();
        let entity = within(self.timeout, self.reader.read(entity_type, body)).await;
        let entity = match self.status {
            StatusCode::NO_CONTENT => entity.map_err(|_| ClientError::no_content(entity_type)),
            _ => entity,
        };
        entity.map_err(|error| error.during(&self.reader.request))
    }

    async fn into_refusal(mut self) -> ClientError {
        let body = self
            .read_entity::<Bytes>(EntityType::custom::<Bytes>())
            .await;
        let problem = match &body {
            Ok(body) => read_problem(&self.reader, self.status, body.clone()).await,
            Err(_) => None,
        };
        let remark = match (self.location(), &problem) {
            (Some(to), _) if self.status.is_redirection() => Some(format!(
                "the redirect to {} was not followed",
                redacted(to.as_str())
            )),
            (_, problem) => problem.as_ref().and_then(Problem::detail).map(excerpt),
        };
        let request = self.reader.request.clone();
        let refusal = Refusal {
            status: self.status,
            problem,
            reader: self.reader,
            body,
        };
        ClientError::refused(refusal, remark).during(&request)
    }
}

impl From<ClientResponse> for Response {
    fn from(mut response: ClientResponse) -> Self {
        let mut forwarded = http::Response::new(response.take_body());
        *forwarded.status_mut() = response.status;
        *forwarded.headers_mut() = response.reader.headers;
        forwarded.into()
    }
}

impl fmt::Debug for ClientResponse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientResponse")
            .field("request", &format_args!("{}", self.reader.request))
            .field("status", &self.status)
            .field("headers", &RedactedHeaders(self.headers()))
            .finish_non_exhaustive()
    }
}

pub(crate) fn location(headers: &HeaderMap, request: &UriReference) -> Option<UriReference> {
    let text = str::from_utf8(headers.get(LOCATION)?.as_bytes()).ok()?;
    Some(request.resolve(&UriReference::from_lenient(text).ok()?))
}

async fn within<T>(
    timeout: Duration,
    reading: impl Future<Output = Result<T, ClientError>>,
) -> Result<T, ClientError> {
    let result = tokio::time::timeout(timeout, reading).await;
    result.unwrap_or_else(|_| Err(ClientError::timed_out("the entity", timeout)))
}

async fn read_problem(reader: &EntityReader, status: StatusCode, body: Bytes) -> Option<Problem> {
    if reader.media_type()?.essence() != MediaType::APPLICATION_PROBLEM_JSON.essence() {
        return None;
    }
    let entity_type = EntityType::deserializable::<Map<String, Value>>();
    let mut members: Map<String, Value> = reader.read_decoded(entity_type, body).await.ok()?;
    // RFC 9457 §3.1.2: the `status` member is optional and only advisory, so use the response's.
    members.insert("status".to_owned(), status.as_u16().into());
    serde_json::from_value(members.into()).ok()
}

/// Cuts another server's text to one line of limited length, because it will end up in our log.
fn excerpt(text: &str) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    text.chars().take(500).map(printable).collect()
}
