use http::header::CONTENT_TYPE;
use http::{Extensions, HeaderMap};
use jaxrs_syntax::MediaType;

use super::{CannotHold, MessageBodyWorkers, Scope, Workers, WriteWith};
use crate::body::{BodyOutput, CommitBuffer};
use crate::context::{with_links, with_links_async};
use crate::media::{content_type, header_value};
use crate::model::Annotations;
use crate::util::opaque_debug;
use crate::{Entity, Error, RequestContext};

/// What a [`MessageBodyWriter`](super::MessageBodyWriter) is given: the output for the body, and
/// the headers that will be sent before it.
pub struct WriterContext<'a> {
    workers: &'a Workers,
    scope: Scope<'a>,
    media_type: MediaType,
    pub(super) annotations: Annotations,
    pub(super) headers: HeaderMap,
    headers_changed: bool,
    pub(super) output: BodyOutput,
}

impl<'a> WriterContext<'a> {
    pub(crate) fn new(
        workers: &'a Workers,
        scope: Scope<'a>,
        annotations: Annotations,
        headers: HeaderMap,
        output: BodyOutput,
    ) -> Self {
        let media_type = content_type(&headers).ok().flatten();
        let media_type = media_type.unwrap_or(MediaType::APPLICATION_OCTET_STREAM);
        Self {
            workers,
            scope,
            media_type,
            annotations,
            headers,
            headers_changed: true,
            output,
        }
    }

    /// The output to write the body to.
    #[doc(alias = "getOutputStream")]
    pub fn output(&mut self) -> &mut BodyOutput {
        // Every write goes through here, so the output always has current headers when it commits.
        if std::mem::take(&mut self.headers_changed) {
            self.output.offer_headers(&self.headers);
        }
        &mut self.output
    }

    /// The media type to write.
    pub fn media_type(&self) -> &MediaType {
        &self.media_type
    }

    /// Changes the `Content-Type`. In an interceptor, this also affects which writer is chosen.
    pub fn set_media_type(&mut self, media_type: impl Into<MediaType>) {
        let media_type: MediaType = media_type.into();
        self.headers_mut()
            .insert(CONTENT_TYPE, header_value(&media_type));
        self.media_type = media_type;
    }

    /// The annotations of the method and its `impl`.
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// The headers that will go before the body.
    pub fn headers(&self) -> &HeaderMap {
        &self.headers
    }

    /// The headers, for modification. Changes have no effect once the output has committed, because
    /// the headers have then been sent.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        self.headers_changed = true;
        &mut self.headers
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

    /// All readers and writers. Use them to write an entity that is nested in this one.
    pub fn workers(&self) -> &dyn MessageBodyWorkers {
        self.workers
    }

    /// Writes `entity`. If the chosen format cannot represent it, a response falls back to the next
    /// media type that the client accepts.
    pub(crate) async fn write(&mut self, mut entity: Entity) -> Result<(), Error> {
        let mut tried = Vec::new();
        loop {
            let Err(error) = self.run_writer(entity).await else {
                return Ok(());
            };
            let cannot_hold = error.downcast::<CannotHold>()?;
            tried.push(self.media_type.clone());
            let Scope::Request(request) = &self.scope else {
                return Err(cannot_hold.refusal.into());
            };
            let next = request.next_media_type(cannot_hold.entity.entity_type(), &tried);
            self.set_media_type(next.ok_or(cannot_hold.refusal)?);
            entity = cannot_hold.entity;
        }
    }

    async fn run_writer(&mut self, entity: Entity) -> Result<(), Error> {
        if let Ok(Some(edited)) = content_type(&self.headers) {
            self.media_type = edited;
        }
        let (workers, entity_type) = (self.workers, entity.entity_type());
        let writer = workers.find_writer(entity_type, &self.annotations, &self.media_type);
        let writer = writer.ok_or_else(|| Workers::no_writer(entity_type, &self.media_type))?;
        match &writer.write_with {
            WriteWith::Function(encode) => {
                let encoded = with_links(self.request(), || encode(entity, &self.media_type))?;
                if let Some(media_type) = encoded.relabel {
                    self.set_media_type(media_type);
                }
                Ok(self.output().send_whole(encoded.bytes).await?)
            }
            WriteWith::Provider(provider) => {
                let base = self.request().map(RequestContext::resource_context);
                with_links_async(base, provider.write(entity, self)).await
            }
        }
    }

    /// Writes a nested entity, such as an event's data, into memory. Returns its headers and bytes.
    pub(crate) async fn encode(
        &mut self,
        entity: Entity,
        media_type: Option<MediaType>,
    ) -> Result<(HeaderMap, bytes::Bytes), Error> {
        let (buffer, annotations) = (CommitBuffer::unbounded(), self.annotations.clone());
        let media_type = media_type.unwrap_or_else(|| {
            self.workers
                .default_media_type(entity.entity_type(), &annotations)
        });
        let scope = self.scope.reborrow();
        let mut part = WriterContext::new(
            self.workers,
            scope,
            annotations,
            HeaderMap::new(),
            buffer.output(),
        );
        part.set_media_type(media_type);
        // Do not let `CannotHold` escape: `write` would retry with the part in place of the whole
        // entity.
        let not_negotiable = |error: Error| match error.downcast::<CannotHold>() {
            Ok(cannot_hold) => cannot_hold.to_string().into(),
            Err(error) => error,
        };
        part.run_writer(entity).await.map_err(not_negotiable)?;
        Ok((part.headers, buffer.into_bytes()))
    }

    #[cfg(feature = "multipart")]
    pub(crate) fn has_own_writer(&self, entity_type: crate::EntityType) -> bool {
        self.workers.has_own_writer(entity_type)
    }

    /// Whether the writer's output is sent unchanged, so that the writer can know the body's
    /// length.
    #[cfg(feature = "multipart")]
    pub(crate) fn is_sent_as_written(&self) -> bool {
        let bound = self
            .request()
            .map(|request| &request.routing.chains().writer_interceptors);
        let mut interceptors = bound
            .into_iter()
            .flatten()
            .chain(&self.workers.writer_interceptors);
        !self.output.is_wrapped() && interceptors.all(|one| one.model.comes_with_jaxrs)
    }
}

opaque_debug!(WriterContext<'a>);
