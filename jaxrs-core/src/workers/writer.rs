use std::ops::{Deref, DerefMut};

use bytes::Bytes;
use http::HeaderMap;
use http::header::CONTENT_LENGTH;
use jaxrs_syntax::MediaType;
use tokio::io::AsyncWrite;

use super::WriterContext;
use crate::body::{BodyOutput, CommitBuffer, Layer};
use crate::entity::AnySerde;
use crate::error::catch_panic;
use crate::model::Annotations;
use crate::provider::Bound;
use crate::util::{BoxFuture, cast, opaque_debug};
use crate::{Entity, EntityType, Error};

/// Turns a value into a body.
///
/// ```
/// use jaxrs::prelude::*;
///
/// struct Point(i32, i32);
///
/// #[provider]
/// #[produces("text/csv")]
/// struct PointCsv;
///
/// impl MessageBodyWriter for PointCsv {
///     type Entity = Point;
///
///     async fn write_to(&self, point: Point, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
///         Ok(cx.output().send(format!("{},{}\n", point.0, point.1)).await?)
///     }
/// }
/// ```
pub trait MessageBodyWriter: Send + Sync + 'static {
    /// What it writes: one type, [`AnySerde`] for every serde type, or [`Entity`] for any at all.
    /// `String` stands for all text and `Bytes` or `Vec<u8>` for all bytes.
    type Entity: Send + 'static;

    /// Lets it decline what its `Entity` and `#[produces]` would allow. The answer for the same
    /// question must not change, because `build()` asks ahead of time.
    #[doc(alias = "isWriteable")]
    fn is_writeable(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool {
        let _ = (entity_type, annotations, media_type);
        true
    }

    /// Writes the entity to [`cx.output()`](WriterContext::output).
    #[doc(alias = "writeTo")]
    fn write_to(
        &self,
        entity: Self::Entity,
        cx: &mut WriterContext<'_>,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

/// Runs around the writer, in order of priority; the writer is chosen after the last one.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[provider]
/// struct Brackets;
///
/// impl WriterInterceptor for Brackets {
///     async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
///         cx.output().send("[").await?;
///         cx.proceed().await?;
///         Ok(cx.output().send("]").await?)
///     }
/// }
/// ```
pub trait WriterInterceptor: Send + Sync + 'static {
    /// Changes what it wants in `cx`, and calls [`proceed`](WriterInterceptorContext::proceed).
    #[doc(alias = "aroundWriteTo")]
    fn around_write(
        &self,
        cx: &mut WriterInterceptorContext<'_>,
    ) -> impl Future<Output = Result<(), Error>> + Send;
}

pub(crate) trait DynWriter: Send + Sync {
    fn is_writeable(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool;
    fn write<'a>(
        &'a self,
        entity: Entity,
        cx: &'a mut WriterContext<'_>,
    ) -> BoxFuture<'a, Result<(), Error>>;
}

impl<W: MessageBodyWriter> DynWriter for W {
    fn is_writeable(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool {
        MessageBodyWriter::is_writeable(self, wanted, annotations, media_type)
    }

    fn write<'a>(
        &'a self,
        entity: Entity,
        cx: &'a mut WriterContext<'_>,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(async move {
            let entity = cast(AnySerde(entity)).or_else(|any| any.0.expect())?;
            self.write_to(entity, cx).await
        })
    }
}

pub(crate) trait DynWriterInterceptor: Send + Sync {
    fn around<'a>(
        &'a self,
        cx: &'a mut WriterInterceptorContext<'_>,
    ) -> BoxFuture<'a, Result<(), Error>>;
}

impl<I: WriterInterceptor> DynWriterInterceptor for I {
    fn around<'a>(
        &'a self,
        cx: &'a mut WriterInterceptorContext<'_>,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(self.around_write(cx))
    }
}

/// A [`WriterContext`] with the entity still in it, for an interceptor to change.
#[doc(alias = "WriterInterceptorExecutor")]
pub struct WriterInterceptorContext<'a> {
    writer: WriterContext<'a>,
    entity: Option<Entity>,
    rest: &'a [Bound<dyn DynWriterInterceptor>],
    layers: Vec<Layer>,
}

impl<'a> WriterInterceptorContext<'a> {
    /// Runs the whole chain, and gives back the headers as it left them.
    pub(crate) async fn run(
        writer: WriterContext<'a>,
        interceptors: &'a [Bound<dyn DynWriterInterceptor>],
        entity: Option<Entity>,
    ) -> (Result<(), Error>, HeaderMap) {
        let mut cx = Self {
            writer,
            entity,
            rest: interceptors,
            layers: Vec::new(),
        };
        (catch_panic(cx.proceed()).await, cx.writer.headers)
    }

    /// Runs the remaining interceptors, then the writer.
    pub async fn proceed(&mut self) -> Result<(), Error> {
        let Some((next, rest)) = self.rest.split_first() else {
            let entity = self
                .entity
                .take()
                .ok_or("a writer interceptor proceeded with no entity")?;
            return self.writer.write(entity).await;
        };
        self.rest = rest;
        let depth = self.layers.len();
        next.provider.around(self).await?;
        for layer in self.layers.split_off(depth).into_iter().rev() {
            self.writer.output().unwrap(layer).await?;
        }
        Ok(())
    }

    /// Proceeds into memory and returns what was written, for the interceptor to send on changed.
    pub async fn proceed_to_bytes(&mut self) -> Result<Bytes, Error> {
        let buffer = CommitBuffer::unbounded();
        let output = std::mem::replace(&mut self.writer.output, buffer.output());
        let result = self.proceed().await;
        self.writer.output = output;
        self.writer.headers_mut().remove(CONTENT_LENGTH);
        result.map(|()| buffer.into_bytes())
    }

    /// Puts a stream, such as an encoder, in front of the output, and drops any Content-Length.
    /// The stream is shut down when this interceptor returns.
    #[doc(alias = "setOutputStream")]
    pub fn wrap_output<W: AsyncWrite + Send + 'static>(
        &mut self,
        wrap: impl FnOnce(BodyOutput) -> W,
    ) {
        self.writer.headers_mut().remove(CONTENT_LENGTH);
        self.layers.push(self.writer.output().wrap(wrap));
    }

    /// The entity, until `proceed` has written it.
    pub fn entity(&self) -> Option<&Entity> {
        self.entity.as_ref()
    }

    /// The entity's place, to change it or put one of any type there.
    #[doc(alias = "setEntity", alias = "setType", alias = "setGenericType")]
    pub fn entity_mut(&mut self) -> &mut Option<Entity> {
        &mut self.entity
    }

    /// Replaces the annotations.
    pub fn set_annotations(&mut self, annotations: Annotations) {
        self.writer.annotations = annotations;
    }
}

impl<'a> Deref for WriterInterceptorContext<'a> {
    type Target = WriterContext<'a>;

    fn deref(&self) -> &Self::Target {
        &self.writer
    }
}

impl DerefMut for WriterInterceptorContext<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.writer
    }
}

opaque_debug!(WriterInterceptorContext<'a>);
