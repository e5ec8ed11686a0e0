//! Runs the readers over a response's body, and turns their errors into `ClientError`s.

use std::future::poll_fn;
use std::pin::pin;

use bytes::Bytes;
use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use http::{Extensions, HeaderMap, HeaderValue, StatusCode};
use http_body::Body as _;
use jaxrs_core::body::{Body, BodyInput};
use jaxrs_core::model::Annotations;
use jaxrs_core::provider::Message;
use jaxrs_core::{EntityType, Error, HttpError, Problem};
use jaxrs_syntax::MediaType;

use crate::error::RequestLine;
use crate::timeout::Failure;
use crate::{Client, ClientError, ClientErrorKind};

/// Everything that is needed to read an entity, except the body.
#[derive(Clone)]
pub(crate) struct EntityReader {
    pub(crate) client: Client,
    pub(crate) request: RequestLine,
    pub(crate) headers: HeaderMap,
    pub(crate) extensions: Extensions,
    pub(crate) failure: Failure,
    /// The media type to assume if the response has no Content-Type.
    pub(crate) assumed_type: Option<HeaderValue>,
}

impl EntityReader {
    pub(crate) fn media_type(&self) -> Option<MediaType> {
        self.headers.get(CONTENT_TYPE)?.to_str().ok()?.parse().ok()
    }

    /// Runs the interceptors and the reader, and keeps any changes that they make to the headers.
    pub(crate) async fn read<T: 'static>(
        &mut self,
        entity_type: EntityType,
        body: Body,
    ) -> Result<T, ClientError> {
        let mut message = self.message();
        let result = self.run(entity_type, body.into(), &mut message).await;
        self.headers = std::mem::take(message.headers_mut());
        result
    }

    /// Runs only the reader, over bytes that have already been through the interceptors.
    pub(crate) async fn read_decoded<T: 'static>(
        &self,
        entity_type: EntityType,
        bytes: Bytes,
    ) -> Result<T, ClientError> {
        let mut message = self.message().without_interceptors();
        self.run(entity_type, bytes.into(), &mut message).await
    }

    /// Reads the bytes as they were sent, without running any provider.
    pub(crate) async fn read_raw(&self, body: Body) -> Result<Bytes, ClientError> {
        let (mut body, mut bytes) = (pin!(body), Vec::new());
        while let Some(frame) = poll_fn(|cx| body.as_mut().poll_frame(cx)).await {
            let wanted = EntityType::custom::<Bytes>();
            let frame = frame.map_err(|error| self.explain(wanted, &self.headers, error.into()))?;
            bytes.extend_from_slice(&frame.into_data().unwrap_or_default());
            if bytes.len() as u64 > self.client.0.entity_size_limit {
                return Err(self.too_large("the entity"));
            }
        }
        Ok(bytes.into())
    }

    fn message(&self) -> Message<'static> {
        let mut message = Message::default();
        message.headers_mut().clone_from(&self.headers);
        message.extensions_mut().clone_from(&self.extensions);
        // Treat a malformed Content-Type as missing, so that text and bytes can still be read.
        if self.media_type().is_none() {
            match self.assumed_type.clone() {
                Some(assumed) => message.headers_mut().insert(CONTENT_TYPE, assumed),
                None => message.headers_mut().remove(CONTENT_TYPE),
            };
        }
        message
    }

    async fn run<T: 'static>(
        &self,
        entity_type: EntityType,
        input: BodyInput,
        message: &mut Message<'static>,
    ) -> Result<T, ClientError> {
        let workers = self.client.0.providers.workers();
        let entity = workers.read_from(entity_type, input, message).await;
        let entity = entity.map_err(|error| self.explain(entity_type, message.headers(), error))?;
        entity.downcast().map_err(|entity| {
            let found = entity.entity_type();
            unreadable(entity_type, &format!("a provider gave a `{found}`")).during(&self.request)
        })
    }

    /// Rewords a reader's error for the caller. Readers are shared with the server, so their errors
    /// carry the status that a server would answer with.
    pub(crate) fn explain(
        &self,
        wanted: EntityType,
        headers: &HeaderMap,
        error: Error,
    ) -> ClientError {
        let problem = error.downcast_ref().and_then(HttpError::problem);
        let explained = match (self.failure.get(), problem) {
            (Some(failure), _) => failure,
            (None, Some(problem)) if problem.status() == StatusCode::PAYLOAD_TOO_LARGE => {
                self.too_large("the entity")
            }
            (None, Some(problem)) => unreadable(wanted, &self.cause(wanted, headers, problem)),
            (None, None) => unreadable(wanted, "a provider failed").caused_by(error),
        };
        explained.during(&self.request)
    }

    fn cause(&self, wanted: EntityType, headers: &HeaderMap, problem: &Problem) -> String {
        let (workers, annotations) = (self.client.0.providers.workers(), Annotations::new());
        let sent = self.media_type();
        let assumed = sent.clone().unwrap_or(MediaType::APPLICATION_OCTET_STREAM);
        if workers.reader(wanted, &annotations, &assumed).is_none() {
            let readable = workers.reader_media_types(wanted, &annotations);
            let readable: Vec<_> = readable.iter().map(MediaType::as_str).collect();
            let sent = sent
                .as_ref()
                .map_or("missing or malformed", MediaType::essence);
            return match readable.join(", ") {
                readable if readable.is_empty() => {
                    "the client has no MessageBodyReader for it, nor was it asked for as a type \
                     that implements `Deserialize`"
                        .to_owned()
                }
                readable => {
                    format!("its Content-Type is {sent}, and there are readers for {readable}")
                }
            };
        }
        match headers
            .get(CONTENT_ENCODING)
            .filter(|coding| *coding != "identity")
        {
            Some(coding) => format!("no interceptor decodes its Content-Encoding {coding:?}"),
            None => problem
                .detail()
                .map_or_else(|| problem.to_string(), Into::into),
        }
    }

    pub(crate) fn too_large(&self, what: &str) -> ClientError {
        let limit = self.client.0.entity_size_limit;
        let message = format!("{what} is larger than the `entity_size_limit` of {limit} bytes");
        ClientError::new(ClientErrorKind::TooLarge, message).during(&self.request)
    }
}

pub(crate) fn unreadable(wanted: EntityType, cause: &str) -> ClientError {
    let message = format!("the entity cannot be read as `{wanted}`: {cause}");
    ClientError::new(ClientErrorKind::InvalidEntity, message)
}
