//! Bytes, whole or as a stream.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http_body::Body as _;
use jaxrs_syntax::MediaType;
use tokio::fs::File;

use crate::body::{Body, BodyInput, StreamingOutput, copy_stream};
use crate::model::Annotations;
use crate::workers::{Encoded, MessageBodyReader, MessageBodyWriter, ReaderContext, WriterContext};
use crate::{Entity, EntityType, Error};

pub(super) fn encode_bytes(entity: Entity, _: &MediaType) -> Result<Encoded, Error> {
    Ok(Encoded {
        bytes: entity.expect()?,
        relabel: None,
    })
}

pub(super) struct BytesReader;

impl MessageBodyReader for BytesReader {
    type Entity = Bytes;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<Bytes, Error> {
        Ok(cx.input().bytes().await?)
    }
}

pub(super) struct StreamReader;

impl MessageBodyReader for StreamReader {
    type Entity = Entity;

    fn is_readable(&self, wanted: EntityType, _: &Annotations, _: &MediaType) -> bool {
        #[cfg(feature = "multipart")]
        if super::multipart::is_spooled(wanted) {
            return true;
        }
        wanted.is::<BodyInput>()
    }

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<Entity, Error> {
        #[cfg(feature = "multipart")]
        if super::multipart::is_spooled(cx.entity_type()) {
            return Box::pin(super::multipart::spool(cx)).await;
        }
        Ok(Entity::custom(cx.take_input()))
    }
}

pub(super) struct StreamWriter;

impl MessageBodyWriter for StreamWriter {
    type Entity = Entity;

    async fn write_to(&self, entity: Entity, cx: &mut WriterContext<'_>) -> Result<(), Error> {
        match entity.downcast::<Body>() {
            Ok(mut body) => copy_stream(|cx| poll_data(&mut body, cx), cx.output()).await,
            Err(entity) => streaming(entity)?.write(cx.output().handle()).await,
        }
    }
}

/// Converts any entity that is a stream of bytes to a `StreamingOutput`.
pub(super) fn streaming(entity: Entity) -> Result<StreamingOutput, Error> {
    let from_body = |mut body: Body| {
        StreamingOutput::new(|mut output| async move {
            copy_stream(|cx| poll_data(&mut body, cx), &mut output).await
        })
    };
    let stream = (entity.downcast())
        .or_else(|entity| entity.downcast().map(from_body))
        .or_else(|entity| {
            entity
                .downcast::<BodyInput>()
                .map(StreamingOutput::from_stream)
        })
        .or_else(|entity| entity.downcast::<File>().map(StreamingOutput::from_reader));
    #[cfg(feature = "multipart")]
    let stream = stream.or_else(|entity| entity.downcast().map(super::multipart::from_temp_file));
    stream.or_else(Entity::expect)
}

fn poll_data(body: &mut Body, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, Error>>> {
    let frame = ready!(Pin::new(body).poll_frame(cx));
    Poll::Ready(frame.map(|frame| Ok(frame?.into_data().unwrap_or_default())))
}
