use std::future::poll_fn;
use std::io;

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use http::{Extensions, HeaderMap};
use jaxrs_syntax::{MediaType, UriReference};
use tokio::io::{AsyncWrite, AsyncWriteExt};

use super::{ReaderInterceptorContext, Scope, Workers, WriterContext, WriterInterceptorContext};
use crate::body::{Body, BodyInput, BodyOutput, CommitBuffer, Committed, InputLimits};
use crate::context::{ResourceContext, with_links_async};
use crate::media::header_value;
use crate::model::Annotations;
use crate::util::opaque_debug;
use crate::{Application, Entity, EntityType, Error, RequestContext};

/// The headers, extensions and options for reading or writing a body with
/// [`MessageBodyWorkers`](super::MessageBodyWorkers). See that trait for an example.
#[derive(Default)]
#[must_use]
pub struct Message<'a> {
    headers: HeaderMap,
    extensions: Extensions,
    annotations: Annotations,
    request: Option<&'a RequestContext>,
    skip_interceptors: bool,
    headers_only: bool,
    on_size: Option<Box<dyn FnOnce(Option<u64>) + Send + 'a>>,
}

impl<'a> Message<'a> {
    /// A message with the given `Content-Type`. By default, the interceptors that have no name
    /// binding run on it.
    pub fn new(media_type: impl Into<MediaType>) -> Self {
        let mut message = Self::default();
        message
            .headers
            .insert(CONTENT_TYPE, header_value(&media_type.into()));
        message
    }

    /// Sets the annotations that the readers, writers and interceptors see.
    pub fn with_annotations(mut self, annotations: Annotations) -> Self {
        self.annotations = annotations;
        self
    }

    /// Lets the providers see the request that is being served, and makes links absolute.
    pub fn with_request(mut self, request: &'a RequestContext) -> Self {
        self.request = Some(request);
        self
    }

    /// Skips the interceptors, and runs only the reader or writer.
    pub fn without_interceptors(mut self) -> Self {
        self.skip_interceptors = true;
        self
    }

    /// Runs the writer only until the headers are known, and sends nothing to the output.
    pub fn headers_only(mut self) -> Self {
        self.headers_only = true;
        self
    }

    /// Calls `callback` with the body's size, before the first byte is written to the output. The
    /// size is `None` if the body outgrew the [commit
    /// buffer](crate::ApplicationBuilder::commit_buffer).
    #[doc(alias = "MessageBodySizeCallback")]
    pub fn on_size(mut self, callback: impl FnOnce(Option<u64>) + Send + 'a) -> Self {
        self.on_size = Some(Box::new(callback));
        self
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.headers
    }

    /// The headers, for modification.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.headers
    }

    /// The extensions.
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    /// The extensions, for modification.
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.extensions
    }

    fn scope(&mut self) -> Scope<'_> {
        Scope::Message {
            request: self.request,
            headers: &mut self.headers,
            extensions: &mut self.extensions,
        }
    }

    pub(super) async fn read(
        &mut self,
        workers: &Workers,
        entity_type: EntityType,
        mut input: BodyInput,
    ) -> Result<Entity, Error> {
        let chain = if self.skip_interceptors {
            &[][..]
        } else {
            &workers.reader_interceptors
        };
        let annotations = self.annotations.clone();
        input.limits = InputLimits::new(&workers.limits);
        let scope = self.scope();
        let media_type = ReaderInterceptorContext::label(scope.headers(), entity_type)?;
        ReaderInterceptorContext::new(
            workers,
            chain,
            scope,
            entity_type,
            media_type,
            annotations,
            input,
        )
        .proceed()
        .await
    }

    async fn run_writers(
        &mut self,
        workers: &Workers,
        entity: Entity,
        output: BodyOutput,
    ) -> (Result<(), Error>, HeaderMap) {
        let chain = if self.skip_interceptors {
            &[][..]
        } else {
            &workers.writer_interceptors
        };
        let (annotations, mut headers) = (self.annotations.clone(), self.headers.clone());
        headers.entry(CONTENT_TYPE).or_insert_with(|| {
            header_value(&workers.default_media_type(entity.entity_type(), &annotations))
        });
        let writer = WriterContext::new(workers, self.scope(), annotations, headers, output);
        WriterInterceptorContext::run(writer, chain, Some(entity)).await
    }

    pub(super) async fn write(
        &mut self,
        workers: &Workers,
        entity: Entity,
        output: &mut (dyn AsyncWrite + Send + Unpin),
    ) -> Result<(), Error> {
        let (on_size, headers_only) = (self.on_size.take(), self.headers_only);
        let on_size = on_size.unwrap_or_else(|| Box::new(|_| ()));
        let buffer = CommitBuffer::new(workers.commit_buffer);
        let writers = Box::pin(self.run_writers(workers, entity, buffer.output()));
        let headers = match buffer.drive(writers).await {
            Committed::No {
                result,
                state: mut headers,
            } => {
                let bytes = result?;
                headers.insert(CONTENT_LENGTH, bytes.len().into());
                on_size(Some(bytes.len() as u64));
                if !headers_only {
                    write_all(output, bytes).await?;
                }
                headers
            }
            Committed::Yes { headers, mut body } => {
                on_size(None);
                while !headers_only && let Some(chunk) = poll_fn(|cx| body.poll_chunk(cx)).await {
                    write_all(output, chunk?).await?;
                }
                headers
            }
        };
        self.headers = headers;
        Ok(())
    }
}

opaque_debug!(Message<'a>);

async fn write_all(output: &mut (dyn AsyncWrite + Send + Unpin), bytes: Bytes) -> io::Result<()> {
    output.write_all(&bytes).await?;
    output.flush().await
}

/// Runs the writers until the headers are known. Returns the headers, and a body that writes the
/// rest.
pub(crate) async fn encode_body(
    app: Application,
    base: Option<UriReference>,
    entity: Entity,
    mut message: Message<'static>,
) -> Result<(HeaderMap, Body), Error> {
    // Buffer an in-memory value whole, even under an interceptor, so that the client can resend it.
    let is_value = entity.as_text().is_some() || entity.entity_type().is_read_whole();
    let buffer = CommitBuffer::new(match is_value {
        true => usize::MAX,
        false => app.registry().commit_buffer,
    });
    let output = buffer.output();
    let base = base.map(|base| ResourceContext::new(app.clone(), base, None));
    let writers = async move { message.run_writers(app.registry(), entity, output).await };
    match buffer
        .drive(Box::pin(with_links_async(base, writers)))
        .await
    {
        Committed::No {
            result,
            state: mut headers,
        } => {
            let bytes = result?;
            headers.insert(CONTENT_LENGTH, bytes.len().into());
            Ok((headers, bytes.into()))
        }
        Committed::Yes { headers, body } => Ok((headers, Body::new(body))),
    }
}
