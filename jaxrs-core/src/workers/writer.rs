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

/// A provider that serialises a value into a body. Implement it to offer a new media type, or to
/// return a type that does not use serde.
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
    /// The type that this writer writes. Use [`AnySerde`] for every serde type, or [`Entity`] for
    /// any type at all. `String` stands for every text type, and `Bytes` or `Vec<u8>` for every
    /// byte type.
    type Entity: Send + 'static;

    /// Return `false` to decline an entity that `Entity` and `#[produces]` would otherwise allow.
    /// The same arguments must always give the same answer, because `build()` asks in advance.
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

/// A provider that wraps the writing of a body, for example to compress or sign it.
///
/// Writer interceptors run in priority order. The writer is chosen after the last interceptor has
/// called `proceed`, so an interceptor can affect the choice.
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
    /// Changes `cx` as needed, and calls [`proceed`](WriterInterceptorContext::proceed).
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

/// What a [`WriterInterceptor`] is given. It dereferences to [`WriterContext`], and adds access to
/// the entity and [`proceed`](Self::proceed).
#[doc(alias = "WriterInterceptorExecutor")]
pub struct WriterInterceptorContext<'a> {
    writer: WriterContext<'a>,
    entity: Option<Entity>,
    rest: &'a [Bound<dyn DynWriterInterceptor>],
    layers: Vec<Layer>,
}

impl<'a> WriterInterceptorContext<'a> {
    /// Runs the interceptors and the writer. Returns the result, and the headers as they were left.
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

    /// Like [`proceed`](Self::proceed), but collects the output in memory and returns it. The
    /// interceptor can change the bytes, and must write them to the output itself.
    pub async fn proceed_to_bytes(&mut self) -> Result<Bytes, Error> {
        let buffer = CommitBuffer::unbounded();
        let output = std::mem::replace(&mut self.writer.output, buffer.output());
        let result = self.proceed().await;
        self.writer.output = output;
        self.writer.headers_mut().remove(CONTENT_LENGTH);
        result.map(|()| buffer.into_bytes())
    }

    /// Routes everything that is written from now on through another `AsyncWrite`, such as an
    /// encoder, and removes any `Content-Length`. The wrapper is shut down when this interceptor
    /// returns.
    #[doc(alias = "setOutputStream")]
    pub fn wrap_output<W: AsyncWrite + Send + 'static>(
        &mut self,
        wrap: impl FnOnce(BodyOutput) -> W,
    ) {
        self.writer.headers_mut().remove(CONTENT_LENGTH);
        self.layers.push(self.writer.output().wrap(wrap));
    }

    /// The entity. Returns `None` once `proceed` has written it.
    pub fn entity(&self) -> Option<&Entity> {
        self.entity.as_ref()
    }

    /// The entity, to modify, or to replace with an entity of any type.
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
