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

/// A provider that parses a body into a value. Implement it to accept a new media type, or a type
/// that does not use serde.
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
    /// The type that this reader produces. Use [`AnySerde`] for every serde type, or [`Entity`] for
    /// any type at all.
    type Entity: Send + Sync + 'static;

    /// Return `false` to decline a body that `Entity` and `#[consumes]` would otherwise allow. The
    /// same arguments must always give the same answer, because `build()` asks in advance.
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

    /// Reads the body. If the client is at fault, return an [`HttpError`]; an error that nothing
    /// maps becomes a 500.
    #[doc(alias = "readFrom")]
    fn read_from(
        &self,
        cx: &mut ReaderContext<'_>,
    ) -> impl Future<Output = Result<Self::Entity, Error>> + Send;
}

/// A provider that wraps the reading of a body, for example to decode or verify the bytes first.
///
/// Reader interceptors run in priority order. The reader is chosen after the last interceptor has
/// called `proceed`, so an interceptor can affect the choice.
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::Message;
/// use jaxrs::{Bytes, EntityType};
///
/// /// Reads the bodies of an old client, which mislabels its JSON.
/// #[provider]
/// struct LegacyJson;
///
/// impl ReaderInterceptor for LegacyJson {
///     async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
///         if cx.media_type().essence() == "text/x-json" {
///             cx.set_media_type(MediaType::APPLICATION_JSON);
///         }
///         cx.proceed().await
///     }
/// }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let app = Application::builder().provider::<LegacyJson>().build()?;
/// let mut message = Message::new("text/x-json".parse::<MediaType>()?);
/// let (wanted, body) = (EntityType::deserializable::<Vec<u32>>(), Bytes::from("[1,2]"));
/// let entity = app.workers().read_from(wanted, body.into(), &mut message).await?;
/// assert_eq!(entity.downcast_ref::<Vec<u32>>(), Some(&vec![1, 2]));
/// # Ok(()) }
/// ```
pub trait ReaderInterceptor: Send + Sync + 'static {
    /// Changes `cx` as needed, and calls [`proceed`](ReaderInterceptorContext::proceed). Returns
    /// the entity from `proceed`, or another in its place.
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

/// Why a body is being read as bytes or as a stream.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The user's code gets the body, in whatever content coding it was sent.
    HandOver,
    /// jaxrs parses the body afterwards, so any content coding must have been decoded.
    Parse,
}

/// What a [`MessageBodyReader`] is given: the body, its headers and the type to produce.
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

    /// Reads the whole body as text, decoded with its charset, which defaults to UTF-8.
    pub async fn text(&mut self) -> Result<String, Error> {
        refuse_undecoded(self.scope.headers(), &mut self.input).await?;
        let bytes = self.input.bytes().await?;
        Ok(crate::media::decode(&bytes, self.media_type())?.into_owned())
    }

    /// The type that the reader must produce.
    #[doc(alias = "getType", alias = "getGenericType")]
    pub fn entity_type(&self) -> EntityType {
        self.entity_type
    }

    /// The body's media type. Defaults to `application/octet-stream` if there is no `Content-Type`.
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

    /// Typed values that the providers of one request and response share.
    #[doc(alias = "getProperty")]
    pub fn extensions(&self) -> &Extensions {
        self.scope.extensions()
    }

    /// The extensions, for modification.
    #[doc(alias = "setProperty", alias = "removeProperty")]
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        self.scope.extensions_mut()
    }

    /// All readers and writers. Use them to read an entity that is nested in this one.
    pub fn workers(&self) -> &dyn MessageBodyWorkers {
        self.workers
    }

    #[cfg(feature = "multipart")]
    pub(crate) fn application(&self) -> Option<crate::Application> {
        self.workers.owner.get()
    }

    /// The application's limits. The size limits are enforced for you, but a recursive reader
    /// should check [`nesting`](Limits::nesting) itself.
    pub fn limits(&self) -> &Limits {
        &self.workers.limits
    }

    async fn read(&mut self) -> Result<Entity, Error> {
        let workers = self.workers;
        let found = workers.find_reader(self.entity_type, &self.annotations, self.media_type());
        let found = found.ok_or_else(|| self.unsupported())?;
        let is_raw = matches!(self.entity_type.kind(), Kind::Bytes | Kind::Stream);
        // Refuse a body that is still encoded, unless a user's reader, which may know the coding,
        // gets it.
        if found.model.comes_with_jaxrs && (!is_raw || self.purpose == Purpose::Parse) {
            refuse_undecoded(self.scope.headers(), &mut self.input).await?;
        }
        self.input.is_kept = !self.entity_type.kind().is_streamed();
        match &found.read_with {
            ReadWith::Function(decode) => decode(&self.input.bytes().await?, self),
            ReadWith::Provider(reader) => reader.read(self).await,
        }
    }

    /// The media types to suggest in a 415: the method's `#[consumes]`, as routing's own 415 lists,
    /// or else the types that the readers accept.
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
        // If there is a concrete type to suggest, omit patterns like `*/*+json`, which only
        // confuse.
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

/// What a [`ReaderInterceptor`] is given. It dereferences to [`ReaderContext`], and adds setters
/// and [`proceed`](Self::proceed).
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

    /// Parses the Content-Type of a body that will be read as `entity_type`.
    #[inline]
    pub(crate) fn label(
        headers: &HeaderMap,
        entity_type: EntityType,
    ) -> Result<Option<MediaType>, HttpError> {
        match content_type(headers) {
            // These kinds are read from any media type, so a malformed Content-Type does no harm.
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

    /// Replaces the body. The size limits also apply to the new body.
    #[doc(alias = "setInputStream")]
    pub fn set_input(&mut self, input: impl Into<BodyInput>) {
        let reader = &mut self.reader;
        reader.input.replace(input.into());
        // A decoder can expand a small body into a large one, which needs a share of the memory
        // budget.
        if let Scope::Request(request) = &mut reader.scope
            && reader.input.may_be_large()
        {
            reader.input.terms = request.terms_with_share().clone();
        }
    }

    /// Changes the type that the reader is asked for. Your interceptor must then convert the
    /// result, because the method still needs its declared type.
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

    /// The headers, for modification.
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
