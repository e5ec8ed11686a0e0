use std::future::poll_fn;
use std::io::{self, SeekFrom};
use std::ops::Range;
use std::pin::pin;
use std::sync::{Mutex, PoisonError};
use std::task::Poll;

use bytes::{Bytes, BytesMut};
use futures_core::Stream;
use http_body::Body as _;
use tokio::fs::File;
use tokio::io::{AsyncRead, AsyncSeekExt};

use super::BodyOutput;
use super::input::ReaderBody;
use crate::Error;
use crate::util::{BoxFuture, opaque_debug};

/// An entity that is written piece by piece, in constant memory.
///
/// You do not need one to send a `Stream` of bytes or text, an `AsyncRead` or a file: a method can
/// return those directly.
///
/// ```
/// # use jaxrs::prelude::*;
/// # use jaxrs::body::StreamingOutput;
/// # struct Report;
/// #[resource]
/// impl Report {
///     #[get]
///     #[produces("text/csv")]
///     fn squares(&self) -> StreamingOutput {
///         StreamingOutput::new(|mut output| async move {
///             for n in 1..=1_000_000_u64 {
///                 output.send(format!("{n},{}\n", n * n)).await?;
///             }
///             Ok(())
///         })
///     }
/// }
/// ```
pub struct StreamingOutput(Mutex<Write>);

type Write = Box<dyn FnOnce(BodyOutput) -> BoxFuture<'static, Result<(), Error>> + Send>;

impl StreamingOutput {
    /// Creates an entity that calls `write` to produce its body. The body ends when the future
    /// does.
    ///
    /// If the client disconnects, the future is dropped.
    pub fn new<F>(write: impl FnOnce(BodyOutput) -> F + Send + 'static) -> Self
    where
        F: Future<Output = Result<(), Error>> + Send + 'static,
    {
        Self(Mutex::new(Box::new(|output| Box::pin(write(output)))))
    }

    /// Creates an entity from the items of `stream`. Whenever the stream has to wait, the items so
    /// far are sent to the client.
    pub fn from_stream<T, E>(stream: impl Stream<Item = Result<T, E>> + Send + 'static) -> Self
    where
        T: Into<Bytes>,
        E: Into<Error>,
    {
        Self::from_items(stream, |item| item.map(Into::into).map_err(Into::into))
    }

    /// Creates an entity that copies `reader` to its end.
    pub fn from_reader(reader: impl AsyncRead + Send + 'static) -> Self {
        Self::new(
            |mut output| async move { copy_reader(reader, u64::MAX, &mut output).await.map(drop) },
        )
    }

    /// Sends `range` of a file. The length has been announced, so a file that is too short is an
    /// error.
    pub(crate) fn from_file(mut file: File, range: Range<u64>) -> Self {
        Self::new(move |mut output| async move {
            file.seek(SeekFrom::Start(range.start)).await?;
            let length = range.end - range.start;
            if copy_reader(file, length, &mut output).await? < length {
                let cause = "the file shrank while it was sent";
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, cause).into());
            }
            Ok(())
        })
    }

    pub(crate) fn from_items<S: Stream + Send + 'static>(
        stream: S,
        convert: impl Fn(S::Item) -> Result<Bytes, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::new(|mut output| async move {
            let mut stream = pin!(stream);
            let next = |cx: &mut std::task::Context<'_>| {
                stream.as_mut().poll_next(cx).map(|item| item.map(&convert))
            };
            copy_stream(next, &mut output).await
        })
    }

    pub(crate) fn write(self, output: BodyOutput) -> BoxFuture<'static, Result<(), Error>> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)(output)
    }
}

opaque_debug!(StreamingOutput);

/// Copies a stream to `output`, and flushes whenever the stream pauses with bytes unsent. So a slow
/// feed reaches the client as it is produced, and a stream that fails before its first byte still
/// gets an error response.
pub(crate) async fn copy_stream(
    mut poll_next: impl FnMut(&mut std::task::Context<'_>) -> Poll<Option<Result<Bytes, Error>>>,
    output: &mut BodyOutput,
) -> Result<(), Error> {
    let mut has_unsent = false;
    loop {
        let next = poll_fn(|cx| match poll_next(cx) {
            Poll::Pending if !has_unsent => Poll::Pending,
            next => Poll::Ready(next),
        });
        match next.await {
            Poll::Ready(None) => return Ok(()),
            Poll::Ready(Some(chunk)) => {
                output.send(chunk?).await?;
                has_unsent = true;
            }
            Poll::Pending => {
                output.commit().await?;
                has_unsent = false;
            }
        }
    }
}

/// Copies at most `limit` bytes, and returns how many it copied. Unlike [`copy_stream`] it does not
/// flush on a pause, because a file pauses before every read.
async fn copy_reader(
    reader: impl AsyncRead,
    limit: u64,
    output: &mut BodyOutput,
) -> Result<u64, Error> {
    let mut body = pin!(ReaderBody {
        reader,
        buffer: BytesMut::new()
    });
    let mut copied = 0;
    while copied < limit {
        let Some(frame) = poll_fn(|cx| body.as_mut().poll_frame(cx)).await else {
            break;
        };
        let mut chunk = frame?.into_data().unwrap_or_default();
        chunk.truncate(usize::try_from(limit - copied).unwrap_or(usize::MAX));
        copied += chunk.len() as u64;
        output.send(chunk).await?;
    }
    Ok(copied)
}
