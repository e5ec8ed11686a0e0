use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use http::{HeaderMap, Method, StatusCode};
use jaxrs_core::context::MatchError;
use jaxrs_core::{EntityType, Error, HttpError, Problem};
use jaxrs_syntax::UriReference;
use serde::de::DeserializeOwned;

use crate::entity::{EntityReader, unreadable};
use crate::resend::Fate;
use crate::secrets::redacted;

/// The error of a client call: the request failed, the server answered with a status other than
/// 2xx, or the entity could not be read.
///
/// [`kind`](Self::kind) says what went wrong. The message names the method and the URI, but leaves
/// out the query, which may hold secrets.
///
/// If a resource method passes this error on with `?`, its own caller gets a 500. A 404 from
/// another server does not become this server's 404.
///
/// ```
/// use jaxrs::client::Client;
/// use jaxrs::{Application, StatusCode};
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let client = Client::in_memory(Application::builder().build()?);
/// let error = client.target("/nowhere").get().await?.read::<String>().await.unwrap_err();
/// assert_eq!(error.status(), Some(StatusCode::NOT_FOUND));
/// assert!(error.problem().is_some());
/// # Ok(()) }
/// ```
#[doc(alias = "ProcessingException", alias = "ResponseProcessingException")]
#[derive(Clone)]
pub struct ClientError(Box<Inner>);

#[derive(Clone)]
struct Inner {
    kind: ClientErrorKind,
    message: String,
    request: Option<String>,
    source: Option<Arc<dyn StdError + Send + Sync>>,
    refusal: Option<Arc<Refusal>>,
    is_no_content: bool,
    fate: Fate,
}

/// A response whose status is not 2xx, read into memory.
pub(crate) struct Refusal {
    pub(crate) status: StatusCode,
    pub(crate) problem: Option<Problem>,
    pub(crate) reader: EntityReader,
    pub(crate) body: Result<Bytes, ClientError>,
}

/// The category of a [`ClientError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClientErrorKind {
    /// A setting of the builder is invalid, or an `https` request was made without the feature
    /// `tls`.
    Configuration,
    /// The URI, a header or the entity cannot be sent.
    InvalidRequest,
    /// A request or response filter failed.
    Filter,
    /// No connection could be made, or the TLS handshake failed. Nothing was sent.
    Connect,
    /// The call broke off, for example because the connection was lost, a tower service returned an
    /// error, or a retry could not connect. The server may have acted on the request.
    Transport,
    /// The [timeout](crate::ClientBuilder::timeout) passed.
    Timeout,
    /// There were more than ten redirects.
    Redirect,
    /// The server answered with a status other than 2xx.
    Status,
    /// The entity is larger than the [size limit](crate::ClientBuilder::entity_size_limit).
    TooLarge,
    /// The entity arrived, but cannot be read as the requested type.
    InvalidEntity,
}

impl ClientError {
    /// The category of this error.
    pub fn kind(&self) -> ClientErrorKind {
        self.0.kind
    }

    /// The response's status, if this is a [`Status`](ClientErrorKind::Status) error.
    pub fn status(&self) -> Option<StatusCode> {
        Some(self.0.refusal.as_ref()?.status)
    }

    /// The response's headers, if this is a [`Status`](ClientErrorKind::Status) error.
    pub fn headers(&self) -> Option<&HeaderMap> {
        Some(&self.0.refusal.as_ref()?.reader.headers)
    }

    /// The response's body, if this is a [`Status`](ClientErrorKind::Status) error and the body is
    /// an RFC 9457 problem. The problem's status is always that of the response.
    pub fn problem(&self) -> Option<&Problem> {
        self.0.refusal.as_ref()?.problem.as_ref()
    }

    /// Reads the response's body of a [`Status`](ClientErrorKind::Status) error, as your own error
    /// type or as a `String`.
    ///
    /// # Errors
    ///
    /// Fails if the body cannot be read as a `T`. If this is another kind of error, returns a copy
    /// of it.
    pub async fn read<T>(&self) -> Result<T, Self>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        let refusal = self.0.refusal.as_ref().ok_or_else(|| self.clone())?;
        let entity_type = EntityType::deserializable::<T>();
        (refusal
            .reader
            .read_decoded(entity_type, refusal.body.clone()?))
        .await
    }

    pub(crate) fn new(kind: ClientErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Inner {
            kind,
            message: message.to_string(),
            request: None,
            source: None,
            refusal: None,
            is_no_content: false,
            fate: Fate::Unknown,
        }))
    }

    pub(crate) fn invalid_request(message: impl fmt::Display) -> Self {
        Self::new(ClientErrorKind::InvalidRequest, message)
    }

    pub(crate) fn unwritable(cause: impl Into<Error>) -> Self {
        Self::invalid_request("the entity cannot be written").caused_by(cause)
    }

    pub(crate) fn timed_out(awaited: &str, timeout: Duration) -> Self {
        let message = format!("timed out after {timeout:?} of waiting for {awaited}");
        Self::new(ClientErrorKind::Timeout, message)
    }

    /// The error for a 204 when the type `wanted` needs an entity.
    pub(crate) fn no_content(wanted: EntityType) -> Self {
        let mut error = unreadable(wanted, "the server answered 204 No Content");
        error.0.is_no_content = true;
        error
    }

    /// Whether the response means "no such thing": a 404, or the 204 that a JAX-RS server sends
    /// when a method returns `null`.
    pub(crate) fn is_absence(&self) -> bool {
        self.0.is_no_content || self.status() == Some(StatusCode::NOT_FOUND)
    }

    pub(crate) fn refused(refusal: Refusal, remark: Option<String>) -> Self {
        let mut message = format!("the server answered {}", refusal.status);
        if let Some(remark) = remark {
            message.extend([": ", &remark]);
        }
        let mut error = Self::new(ClientErrorKind::Status, message);
        error.0.refusal = Some(Arc::new(refusal));
        error
    }

    /// Adds a cause. If the cause carries an HTTP status, only its text is kept, so that a server
    /// which passes this error on does not answer with that status.
    pub(crate) fn caused_by(mut self, cause: impl Into<Error>) -> Self {
        let cause: Error = cause.into();
        let names_a_status =
            (cause.chain()).any(|link| link.is::<HttpError>() || link.is::<MatchError>());
        if names_a_status {
            self.0.message = format!("{}: {cause:?}", self.0.message);
        } else {
            self.0.source = Some(cause.into_inner().into());
        }
        self
    }

    pub(crate) fn took_no_effect(&self) -> bool {
        self.0.kind == ClientErrorKind::Connect || self.0.fate == Fate::Unprocessed
    }

    /// Wraps the error of an attempt that had no effect, when an earlier attempt may have had one.
    /// The caller must not conclude that nothing was sent.
    pub(crate) fn after_earlier_attempt(self) -> Self {
        let message = "the request was sent, but did not succeed and could not be repeated";
        Self::new(ClientErrorKind::Transport, message).caused_by(self)
    }

    pub(crate) fn with_fate(mut self, fate: Fate) -> Self {
        self.0.fate = fate;
        self
    }

    pub(crate) fn fate(&self) -> Fate {
        self.0.fate
    }

    pub(crate) fn during(mut self, request: &RequestLine) -> Self {
        self.0.request.get_or_insert_with(|| request.to_string());
        self
    }
}

impl fmt::Display for ClientError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(request) = &self.0.request {
            write!(f, "{request}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

/// Shows the message and each of its causes, on one line.
impl fmt::Debug for ClientError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&Error::from(self.clone()), f)
    }
}

impl StdError for ClientError {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}

/// The request that an error is about.
#[derive(Clone)]
pub(crate) struct RequestLine {
    pub(crate) method: Method,
    pub(crate) uri: UriReference,
}

impl fmt::Display for RequestLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.method, redacted(self.uri.as_str()))
    }
}
