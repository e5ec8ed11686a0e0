use std::fmt;
use std::time::Duration;

use bytes::Bytes;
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

/// A response whose head has arrived. Its entity is read when you ask for it.
///
/// Reading checks the status first: anything but a 2xx is a [`ClientError`] that holds the
/// response, so an error page is never taken for the entity. The connection returns to the pool
/// once the entity has been read to its end; an HTTP/1.1 one that is dropped earlier is closed.
///
/// `jaxrs::Response::from(response)` forwards it from a resource method, as a stream and without
/// the headers that describe its connection.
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

/// The head.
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

    /// Changes the status, as a filter may.
    pub fn set_status(&mut self, status: StatusCode) {
        self.status = status;
    }

    /// The HTTP version.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The URI that answered, which is the last one if redirects were followed.
    pub fn uri(&self) -> &UriReference {
        &self.reader.request.uri
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.reader.headers
    }

    /// The headers, to change them.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.reader.headers
    }

    /// What the transport added to the response.
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    /// The Content-Type.
    #[doc(alias = "getMediaType")]
    pub fn media_type(&self) -> Option<MediaType> {
        self.reader.media_type()
    }

    /// The Location, as an absolute URI.
    pub fn location(&self) -> Option<UriReference> {
        location(self.headers(), self.uri())
    }
}

/// The entity.
impl ClientResponse {
    /// Reads the entity as a serde type, a `String`, a `Vec<u8>`, a number or a boolean. The
    /// Content-Type chooses the reader.
    ///
    /// `()` discards any entity, and an `Option` of a serde type is `None` if there is none.
    ///
    /// # Errors
    ///
    /// If the status is not 2xx, or the entity is late, broken, too large or no `T`.
    #[doc(alias = "readEntity")]
    pub async fn read<T>(self) -> Result<T, ClientError>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        let mut this = self.error_for_status().await?;
        let entity_type = EntityType::deserializable::<T>();
        if entity_type.is::<()>() {
            // Read to its end, the connection can be used again; past the limit, it is closed.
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
    /// or one with a `MessageBodyReader` of its own.
    pub async fn read_custom<T: Send + Sync + 'static>(self) -> Result<T, ClientError> {
        let mut this = self.error_for_status().await?;
        let entity_type = EntityType::custom::<T>();
        // Its errors say which 4xx a server should answer with.
        if entity_type.is::<BodyInput>() {
            let cause = "that is a request's body; call `stream` for a response's";
            return Err(unreadable(entity_type, cause).during(&this.reader.request));
        }
        this.read_entity(entity_type).await
    }

    /// Reads the entity piece by piece, in constant memory, through the reader interceptors.
    ///
    /// # Errors
    ///
    /// If the status is not 2xx.
    pub async fn stream(self) -> Result<ResponseStream, ClientError> {
        let mut this = self.error_for_status().await?;
        let input = this.read_entity(EntityType::custom::<BodyInput>()).await?;
        Ok(ResponseStream::new(input, this.reader))
    }

    /// Reads a JSON array or JSON lines one value at a time, in constant memory. The Content-Type
    /// says which it is, and the limit on an entity's size holds for each value.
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
    /// If the status is not 2xx, or the entity is of another type. Each error of the stream itself
    /// holds a [`ClientError`].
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

    /// Lets the entity be read whatever the status is, as a test of an error's body wants.
    #[must_use]
    pub fn any_status(mut self) -> Self {
        self.takes_any_status = true;
        self
    }

    /// Checks the status as reading does, and gives a 2xx back unread.
    pub async fn error_for_status(self) -> Result<Self, ClientError> {
        if self.status.is_success() || self.takes_any_status {
            return Ok(self);
        }
        Err(Box::pin(self.into_refusal()).await)
    }

    /// Loads the body as it was sent, and leaves it to be read: for a filter that logs or caches.
    #[doc(alias = "bufferEntity")]
    pub async fn buffer(&mut self) -> Result<Bytes, ClientError> {
        let (timeout, body) = (self.timeout, self.take_body());
        let bytes = within(timeout, self.reader.read_raw(body)).await;
        let bytes = bytes.map_err(|error| self.spoil(error))?;
        self.body = bytes.clone().into();
        Ok(bytes)
    }

    /// Replaces the body, as a filter may, and the Content-Length with it.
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

    /// Keeps what is left of a body that has failed from passing for an empty one.
    fn spoil(&mut self, error: ClientError) -> ClientError {
        let error = error.during(&self.reader.request);
        self.reader.failure.record(error.clone());
        error
    }

    fn take_body(&mut self) -> Body {
        let failure = self.reader.failure.clone();
        Download::watch(std::mem::take(&mut self.body), self.timeout, failure)
    }

    async fn read_entity<T: 'static>(&mut self, entity_type: EntityType) -> Result<T, ClientError> {
        // A HEAD or a 304 names the coding of a body that it does not have.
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
    // RFC 9457 §3.1.2: the member is optional, and only advisory.
    members.insert("status".to_owned(), status.as_u16().into());
    serde_json::from_value(members.into()).ok()
}

/// Another server's text ends up in our log, so it gets one line of bounded length.
fn excerpt(text: &str) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    text.chars().take(500).map(printable).collect()
}
