//! Bytes, whole or as a stream.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http_body::Body as _;
use jaxrs_syntax::MediaType;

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
    type Entity = BodyInput;

    fn is_readable(&self, wanted: EntityType, _: &Annotations, _: &MediaType) -> bool {
        wanted.is::<BodyInput>()
    }

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<BodyInput, Error> {
        Ok(cx.take_input())
    }
}

pub(super) struct StreamWriter;

impl MessageBodyWriter for StreamWriter {
    type Entity = Entity;

    async fn write_to(&self, entity: Entity, cx: &mut WriterContext<'_>) -> Result<(), Error> {
        let stream = match entity.downcast::<Body>() {
            Ok(mut body) => return copy_stream(|cx| poll_data(&mut body, cx), cx.output()).await,
            Err(entity) => entity
                .downcast::<BodyInput>()
                .map(StreamingOutput::from_stream)
                .or_else(|entity| {
                    entity
                        .downcast::<tokio::fs::File>()
                        .map(StreamingOutput::from_reader)
                })
                .or_else(Entity::expect)?,
        };
        stream.write(cx.output().handle()).await
    }
}

fn poll_data(body: &mut Body, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, Error>>> {
    let frame = ready!(Pin::new(body).poll_frame(cx));
    Poll::Ready(frame.map(|frame| Ok(frame?.into_data().unwrap_or_default())))
}
