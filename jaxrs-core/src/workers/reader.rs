use std::ops::{Deref, DerefMut};

use http::{Extensions, HeaderMap, StatusCode};
use jaxrs_syntax::MediaType;

use super::{MessageBodyWorkers, ReadWith, Scope, Workers};
use crate::body::{BodyInput, InputLimits};
use crate::entity::{AnySerde, Kind};
use crate::media::{content_type, refuse_undecoded};
use crate::model::Annotations;
use crate::provider::Bound;
use crate::util::{BoxFuture, cast, listed, opaque_debug};
use crate::{Entity, EntityType, Error, HttpError, Limits, RequestContext};

/// Turns a body into a value.
///
/// ```
/// use jaxrs::prelude::*;
///
/// struct Lines(Vec<String>);
///
/// #[provider]
/// #[consumes("text/plain")]
/// struct LinesReader;
///
/// impl MessageBodyReader for LinesReader {
///     type Entity = Lines;
///
///     async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Lines> {
///         Ok(Lines(cx.text().await?.lines().map(String::from).collect()))
///     }
/// }
/// ```
pub trait MessageBodyReader: Send + Sync + 'static {
    /// What it reads: one type, [`AnySerde`] for every serde type, or [`Entity`] for any at all.
    type Entity: Send + Sync + 'static;

    /// Lets it decline what its `Entity` and `#[consumes]` would allow. The answer for the same
    /// question must not change, because `build()` asks ahead of time.
    #[doc(alias = "isReadable")]
    fn is_readable(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool {
        let _ = (entity_type, annotations, media_type);
        true
    }

    /// Reads the body. Return an [`HttpError`] for what is the client's fault.
    #[doc(alias = "readFrom")]
    fn read_from(
        &self,
        cx: &mut ReaderContext<'_>,
    ) -> impl Future<Output = Result<Self::Entity, Error>> + Send;
}

/// Runs around the reader, in order of priority; the reader is chosen after the last one.
pub trait ReaderInterceptor: Send + Sync + 'static {
    /// Changes what it wants in `cx`, calls [`proceed`](ReaderInterceptorContext::proceed), and
    /// returns that entity or another.
    #[doc(alias = "aroundReadFrom")]
    fn around_read(
        &self,
        cx: &mut ReaderInterceptorContext<'_>,
    ) -> impl Future<Output = Result<Entity, Error>> + Send;
}

pub(crate) trait DynReader: Send + Sync {
    fn is_readable(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool;
    fn read<'a>(&'a self, cx: &'a mut ReaderContext<'_>) -> BoxFuture<'a, Result<Entity, Error>>;
}

impl<R: MessageBodyReader> DynReader for R {
    fn is_readable(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool {
        MessageBodyReader::is_readable(self, wanted, annotations, media_type)
    }

    fn read<'a>(&'a self, cx: &'a mut ReaderContext<'_>) -> BoxFuture<'a, Result<Entity, Error>> {
        Box::pin(async move {
            Ok(match cast::<AnySerde, _>(self.read_from(cx).await?) {
                Ok(any) => any.0,
                Err(value) => Entity::new(value, cx.entity_type),
            })
        })
    }
}

pub(crate) trait DynReaderInterceptor: Send + Sync {
    fn around<'a>(
        &'a self,
        cx: &'a mut ReaderInterceptorContext<'_>,
    ) -> BoxFuture<'a, Result<Entity, Error>>;
}

impl<I: ReaderInterceptor> DynReaderInterceptor for I {
    fn around<'a>(
        &'a self,
        cx: &'a mut ReaderInterceptorContext<'_>,
    ) -> BoxFuture<'a, Result<Entity, Error>> {
        Box::pin(self.around_read(cx))
    }
}

/// What becomes of a body that is read as bytes or as a stream.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The user gets it, in whatever coding it was sent.
    HandOver,
    /// It is parsed afterwards, so it must have been decoded.
    Parse,
}

/// The body that is being read, and what is known about it.
pub struct ReaderContext<'a> {
    workers: &'a Workers,
    scope: Scope<'a>,
    entity_type: EntityType,
    media_type: Option<MediaType>,
    annotations: Annotations,
    input: BodyInput,
    purpose: Purpose,
}

impl ReaderContext<'_> {
    /// The body.
    #[doc(alias = "getInputStream")]
    pub fn input(&mut self) -> &mut BodyInput {
        &mut self.input
    }

    /// Takes the body, leaving an empty one.
    pub fn take_input(&mut self) -> BodyInput {
        self.input.take()
    }

    /// The whole body, decoded by its charset; UTF-8 if it names none.
    pub async fn text(&mut self) -> Result<String, Error> {
        refuse_undecoded(self.scope.headers(), &mut self.input).await?;
        let bytes = self.input.bytes().await?;
        Ok(crate::media::decode(&bytes, self.media_type())?.into_owned())
    }

    /// The type that is wanted.
    #[doc(alias = "getType", alias = "getGenericType")]
    pub fn entity_type(&self) -> EntityType {
        self.entity_type
    }

    /// The body's type; `application/octet-stream` if it has none.
    pub fn media_type(&self) -> &MediaType {
        static UNLABELLED: MediaType = MediaType::APPLICATION_OCTET_STREAM;
        self.media_type.as_ref().unwrap_or(&UNLABELLED)
    }

    /// The annotations of the entity argument, its method and its `impl`.
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// The headers that came with the body.
    pub fn headers(&self) -> &HeaderMap {
        self.scope.headers()
    }

    /// The request that is being served; `None` in a client.
    pub fn request(&self) -> Option<&RequestContext> {
        self.scope.request()
    }

    pub(crate) fn request_mut(&mut self) -> Option<&mut RequestContext> {
        self.scope.request_mut()
    }

    /// Values that the providers of one exchange share.
    #[doc(alias = "getProperty")]
    pub fn extensions(&self) -> &Extensions {
        self.scope.extensions()
    }

    /// The extensions, to change them.
    #[doc(alias = "setProperty", alias = "removeProperty")]
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        self.scope.extensions_mut()
    }

    /// The other readers and writers, for entities that hold entities.
    pub fn workers(&self) -> &dyn MessageBodyWorkers {
        self.workers
    }

    #[cfg(feature = "multipart")]
    pub(crate) fn application(&self) -> Option<crate::Application> {
        self.workers.owner.get()
    }

    /// The limits. Those on size hold by themselves; a reader that recurses should mind the nesting.
    pub fn limits(&self) -> &Limits {
        &self.workers.limits
    }

    async fn read(&mut self) -> Result<Entity, Error> {
        let workers = self.workers;
        let found = workers.find_reader(self.entity_type, &self.annotations, self.media_type());
        let found = found.ok_or_else(|| self.unsupported())?;
        let is_raw = matches!(self.entity_type.kind(), Kind::Bytes | Kind::Stream);
        // A user's reader may know the coding.
        if found.model.comes_with_jaxrs && (!is_raw || self.purpose == Purpose::Parse) {
            refuse_undecoded(self.scope.headers(), &mut self.input).await?;
        }
        self.input.is_kept = !self.entity_type.kind().is_streamed();
        match &found.read_with {
            ReadWith::Function(decode) => decode(&self.input.bytes().await?, self),
            ReadWith::Provider(reader) => reader.read(self).await,
        }
    }

    /// What the method declares, as in routing's own 415, or else what the readers take.
    fn supported(&self) -> Vec<MediaType> {
        if let (Scope::Request(cx), None) = (&self.scope, &self.media_type)
            && let Some(route) = cx.routing.endpoint_route()
            && !route.consumes.is_empty()
        {
            return route.consumes.clone();
        }
        let mut readable = self
            .workers
            .reader_media_types(self.entity_type, &self.annotations);
        // Beside a type that a client can send, `*/*+json` only confuses.
        if readable.iter().any(MediaType::is_concrete) {
            readable.retain(|one| !one.essence().starts_with("*/*+"));
        }
        readable
    }

    #[cold]
    fn unsupported(&self) -> HttpError {
        let supported = listed(self.supported());
        let detail = match &self.media_type {
            Some(sent) => format!("a body of type {} cannot be read here", sent.essence()),
            None => "the body has no Content-Type".to_owned(),
        };
        HttpError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            format!("{detail}; send one of: {supported}"),
        )
    }
}

/// A [`ReaderContext`] that an interceptor can change before it proceeds.
pub struct ReaderInterceptorContext<'a> {
    reader: ReaderContext<'a>,
    rest: &'a [Bound<dyn DynReaderInterceptor>],
    limits: InputLimits,
}

impl<'a> ReaderInterceptorContext<'a> {
    #[inline(always)]
    pub(crate) fn new(
        workers: &'a Workers,
        interceptors: &'a [Bound<dyn DynReaderInterceptor>],
        scope: Scope<'a>,
        entity_type: EntityType,
        media_type: Option<MediaType>,
        annotations: Annotations,
        input: BodyInput,
    ) -> Self {
        let limits = input.limits;
        let reader = ReaderContext {
            workers,
            scope,
            entity_type,
            media_type,
            annotations,
            input,
            purpose: Purpose::HandOver,
        };
        let mut cx = Self {
            reader,
            rest: interceptors,
            limits,
        };
        cx.set_entity_type(entity_type);
        cx
    }

    /// The media type that `headers` give a body which is to become an `entity_type`.
    #[inline]
    pub(crate) fn label(
        headers: &HeaderMap,
        entity_type: EntityType,
    ) -> Result<Option<MediaType>, HttpError> {
        match content_type(headers) {
            // These are read from any type, so a label that names none does no harm.
            Err(_) if matches!(entity_type.kind(), Kind::Text | Kind::Bytes | Kind::Stream) => {
                Ok(None)
            }
            label => label,
        }
    }

    pub(crate) fn set_purpose(&mut self, purpose: Purpose) {
        self.reader.purpose = purpose;
    }

    /// Runs the remaining interceptors, then the reader.
    pub async fn proceed(&mut self) -> Result<Entity, Error> {
        match self.rest.split_first() {
            Some((next, rest)) => {
                self.rest = rest;
                next.provider.around(self).await
            }
            None => self.reader.read().await,
        }
    }

    /// Replaces the body. The size limits apply to the new one too.
    #[doc(alias = "setInputStream")]
    pub fn set_input(&mut self, input: impl Into<BodyInput>) {
        let reader = &mut self.reader;
        reader.input.replace(input.into());
        // A decoder can make a large body of a small one.
        if let Scope::Request(request) = &mut reader.scope
            && reader.input.may_be_large()
        {
            reader.input.terms = request.terms_with_share().clone();
        }
    }

    /// Asks for another type. The entity that reaches the method must still be of the method's.
    #[doc(alias = "setType", alias = "setGenericType")]
    pub fn set_entity_type(&mut self, entity_type: EntityType) {
        self.reader.entity_type = entity_type;
        self.reader.input.limits = if entity_type.kind().is_streamed() {
            self.limits
        } else {
            self.limits.buffered()
        };
    }

    /// Changes the media type by which the reader is chosen.
    pub fn set_media_type(&mut self, media_type: impl Into<MediaType>) {
        self.reader.media_type = Some(media_type.into());
    }

    /// Replaces the annotations.
    pub fn set_annotations(&mut self, annotations: Annotations) {
        self.reader.annotations = annotations;
    }

    /// The headers, to change them.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        self.reader.scope.headers_mut()
    }
}

impl<'a> Deref for ReaderInterceptorContext<'a> {
    type Target = ReaderContext<'a>;

    fn deref(&self) -> &Self::Target {
        &self.reader
    }
}

impl DerefMut for ReaderInterceptorContext<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.reader
    }
}

opaque_debug!(ReaderContext<'a>, ReaderInterceptorContext<'a>);
