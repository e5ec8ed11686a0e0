use std::hash::{BuildHasher, RandomState};

use bytes::Bytes;
use http::HeaderMap;
use http::header::{CONTENT_DISPOSITION, CONTENT_LENGTH, CONTENT_TYPE};
use jaxrs_syntax::MediaType;
use tokio::fs::File;

use crate::body::StreamingOutput;
use crate::entity::Kind;
use crate::formats::stream::streaming;
use crate::headers::ContentDisposition;
use crate::media::header_value;
use crate::multipart::{FormData, NewPart, TempFile};
use crate::workers::{MessageBodyWriter, WriterContext};
use crate::{Entity, Error};

pub(in crate::formats) struct FormDataWriter;

/// A section of the multipart body.
enum Piece {
    Ready(Bytes),
    /// A stream, with its length if it is a file.
    Stream(StreamingOutput, Option<u64>),
}

impl MessageBodyWriter for FormDataWriter {
    type Entity = FormData;

    /// Every value is serialised before the first byte is written, so that a part that cannot be
    /// written still gives an error response.
    async fn write_to(&self, form: FormData, cx: &mut WriterContext<'_>) -> Result<(), Error> {
        let boundary = new_boundary();
        let mut pieces = Vec::new();
        for part in form.parts {
            let (head, content) = prepare(part, cx).await?;
            let opening = [b"--", boundary.as_bytes(), b"\r\n", &head, b"\r\n"].concat();
            pieces.extend([
                Piece::Ready(opening.into()),
                content,
                Piece::Ready("\r\n".into()),
            ]);
        }
        pieces.push(Piece::Ready(format!("--{boundary}--\r\n").into()));
        cx.set_media_type(cx.media_type().with_parameter("boundary", boundary)?);

        if let Some(whole) = pieces.iter().map(Piece::bytes).collect::<Option<Vec<_>>>() {
            return Ok(cx.output().send_whole(whole.concat()).await?);
        }
        // Many servers refuse an upload that has no length.
        let length: Option<u64> = pieces.iter().map(Piece::length).sum();
        if let Some(length) = length.filter(|_| cx.is_sent_as_written()) {
            cx.headers_mut().insert(CONTENT_LENGTH, length.into());
        }
        for piece in pieces {
            match piece {
                Piece::Ready(bytes) => cx.output().send(bytes).await?,
                Piece::Stream(stream, _) => stream.write(cx.output().handle()).await?,
            }
        }
        Ok(())
    }
}

impl Piece {
    fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Ready(bytes) => Some(bytes),
            Self::Stream(..) => None,
        }
    }

    fn length(&self) -> Option<u64> {
        match self {
            Self::Ready(bytes) => Some(bytes.len() as u64),
            Self::Stream(_, length) => *length,
        }
    }
}

/// An unpredictable boundary: 128 bits from randomly keyed hashers. Anyone who could guess the
/// boundary could forge parts.
fn new_boundary() -> String {
    let [high, low] = [0, 1].map(|half| RandomState::new().hash_one(half));
    format!("{high:016x}{low:016x}")
}

/// The part's header lines, and its content.
async fn prepare(part: NewPart, cx: &mut WriterContext<'_>) -> Result<(Vec<u8>, Piece), Error> {
    let NewPart {
        name,
        file_name,
        media_type,
        headers,
        entity,
    } = part;
    let media_type = media_type.map(|text| match text.parse::<MediaType>() {
        Ok(media_type) if media_type.is_concrete() => Ok(media_type),
        Ok(_) => Err(format!(
            "the part `{name}` has the range `{text}` as its media type"
        )),
        Err(error) => Err(format!(
            "the part `{name}` has the malformed media type {text:?}: {error}"
        )),
    });
    let (media_type, entity_type) = (media_type.transpose()?, entity.entity_type());
    let (mut written, content) = match entity_type.kind() {
        Kind::Events => {
            return Err(format!("the part `{name}` is an event stream, which has no end").into());
        }
        Kind::Stream if !cx.has_own_writer(entity_type) => {
            let media_type = media_type.unwrap_or(MediaType::APPLICATION_OCTET_STREAM);
            let headers = HeaderMap::from_iter([(CONTENT_TYPE, header_value(&media_type))]);
            (headers, stream_of(entity).await?)
        }
        _ => {
            let (headers, bytes) = cx.encode(entity, media_type).await?;
            (headers, Piece::Ready(bytes))
        }
    };
    written.extend(headers);
    let disposition = ContentDisposition::for_part(&name, file_name.as_deref());
    Ok((head(&disposition, &written), content))
}

fn head(disposition: &str, headers: &HeaderMap) -> Vec<u8> {
    let mut head = format!("Content-Disposition: {disposition}\r\n").into_bytes();
    for (name, value) in headers
        .iter()
        .filter(|(name, _)| *name != CONTENT_DISPOSITION)
    {
        // Some parsers know this header only as browsers spell it.
        let name = if name == CONTENT_TYPE {
            "Content-Type"
        } else {
            name.as_str()
        };
        head.extend([name.as_bytes(), b": ", value.as_bytes(), b"\r\n"].concat());
    }
    head
}

/// Streams a part's entity. A regular file is sent from its start, as it would be as a response's
/// entity.
async fn stream_of(entity: Entity) -> Result<Piece, Error> {
    let size = entity.downcast_ref().map(TempFile::size);
    let file = match entity.downcast::<File>() {
        Ok(file) => file,
        Err(entity) => return Ok(Piece::Stream(streaming(entity)?, size)),
    };
    Ok(match file.metadata().await? {
        regular if regular.is_file() => Piece::Stream(
            StreamingOutput::from_file(file, 0..regular.len()),
            Some(regular.len()),
        ),
        _ => Piece::Stream(StreamingOutput::from_reader(file), None),
    })
}

pub(in crate::formats) fn from_temp_file(file: TempFile) -> StreamingOutput {
    StreamingOutput::new(|output| async move {
        let content = StreamingOutput::from_file(file.open().await?, 0..file.size());
        content.write(output).await
    })
}
