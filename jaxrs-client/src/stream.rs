use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use bytes::Bytes;
use futures_core::Stream;
use jaxrs_core::EntityType;
use jaxrs_core::body::BodyInput;
use tokio::io::{AsyncRead, ReadBuf};

use crate::entity::EntityReader;
use crate::{ClientError, ClientErrorKind};

/// A response's entity as it arrives: both a `Stream` of `Bytes` and an `AsyncRead`.
/// [`ClientResponse::stream`](crate::ClientResponse::stream) makes it.
///
/// If the body breaks off, the stream yields an error and then ends, so a truncated body is never
/// mistaken for a complete one.
///
/// ```no_run
/// # async fn save(client: jaxrs::client::Client) -> jaxrs::Result<()> {
/// let mut dump = client.target("/dump").get().await?.stream().await?;
/// tokio::io::copy(&mut dump, &mut tokio::fs::File::create("dump.csv").await?).await?;
/// # Ok(()) }
/// ```
pub struct ResponseStream {
    input: BodyInput,
    pub(crate) reader: EntityReader,
    has_failed: bool,
}

impl ResponseStream {
    pub(crate) fn new(input: BodyInput, reader: EntityReader) -> Self {
        Self {
            input,
            reader,
            has_failed: false,
        }
    }

    /// Waits for the next chunk, and returns `None` at the end. After an error, every further call
    /// returns that error again.
    pub async fn chunk(&mut self) -> Result<Option<Bytes>, ClientError> {
        poll_fn(|cx| self.poll_chunk(cx)).await.transpose()
    }

    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, ClientError>>> {
        let chunk = Pin::new(&mut self.input).poll_next(cx);
        chunk.map_err(|error| self.explain(error))
    }

    fn explain(&self, error: io::Error) -> ClientError {
        let wanted = EntityType::custom::<Bytes>();
        (self.reader).explain(wanted, &self.reader.headers, error.into())
    }
}

impl Stream for ResponseStream {
    type Item = Result<Bytes, ClientError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if self.has_failed {
            return Poll::Ready(None);
        }
        let chunk = ready!(self.poll_chunk(cx));
        self.has_failed = matches!(chunk, Some(Err(_)));
        Poll::Ready(chunk)
    }
}

/// Each error wraps a [`ClientError`].
impl AsyncRead for ResponseStream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.input)
            .poll_read(cx, buffer)
            .map_err(|error| {
                let error = self.explain(error);
                let kind = match error.kind() {
                    ClientErrorKind::Timeout => io::ErrorKind::TimedOut,
                    ClientErrorKind::Transport => io::ErrorKind::ConnectionAborted,
                    _ => io::ErrorKind::InvalidData,
                };
                io::Error::new(kind, error)
            })
    }
}

impl fmt::Debug for ResponseStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseStream").finish_non_exhaustive()
    }
}
