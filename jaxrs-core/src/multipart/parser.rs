use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::Stream;
use http::StatusCode;
use http_body::Frame;
use jaxrs_syntax::MediaType;

use super::Part;
use crate::body::{Body, BodyInput, InputLimits};
use crate::error::http_cause;
use crate::util::opaque_debug;
use crate::workers::{MessageBodyReader, ReaderContext};
use crate::{Error, HttpError};

/// How much the parser may hold back while it looks for the end of a preamble or a part's headers.
const HEAD_LIMIT: u64 = 64 * 1024;

/// A `multipart/form-data` body, read part by part as it arrives.
#[doc(alias = "EntityPart", alias = "FormDataMultiPart")]
pub struct Multipart {
    parser: multer::Multipart<'static>,
    current: Option<Arc<std::sync::Mutex<Option<multer::Field<'static>>>>>,
    held_back: Arc<AtomicU64>,
    limits: InputLimits,
    count: usize,
    most: usize,
}

impl Multipart {
    pub(crate) fn new(
        input: BodyInput,
        media_type: &MediaType,
        most: usize,
    ) -> Result<Self, HttpError> {
        let boundary = media_type
            .parameter("boundary")
            .filter(|boundary| !boundary.is_empty());
        let boundary = boundary
            .ok_or_else(|| HttpError::bad_request("the multipart Content-Type has no boundary"))?;
        let (limits, held_back) = (input.limits, Arc::default());
        let feed = Feed {
            input,
            unread: Bytes::new(),
            held_back: Arc::clone(&held_back),
            pause: false,
        };
        let parser = multer::Multipart::new(feed, boundary);
        Ok(Self {
            parser,
            current: None,
            held_back,
            limits,
            count: 0,
            most,
        })
    }

    /// The next part, skipping what is unread of the one before. A file input on which no file
    /// was chosen is left out.
    pub async fn next_part(&mut self) -> Result<Option<Part>, HttpError> {
        loop {
            if let Some(previous) = self.current.take() {
                let previous = crate::util::lock(&previous).take();
                self.skip(previous).await?;
            }
            let Some(field) = self.parser.next_field().await.map_err(malformed)? else {
                return Ok(None);
            };
            self.held_back.store(0, Ordering::Relaxed);
            self.count += 1;
            if self.count > self.most {
                let detail = format!("the body passes the limit of {} parts", self.most);
                return Err(HttpError::past_limit(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    "multipart_parts",
                    detail,
                ));
            }
            let headers = field.headers().clone();
            let field = Arc::clone(self.current.insert(Arc::new(Some(field).into())));
            let content = Content {
                field,
                held_back: Arc::clone(&self.held_back),
            };
            let mut part = Part::new(headers, BodyInput::new(Body::new(content), self.limits))?;
            if !part.is_unchosen_file().await? {
                return Ok(Some(part));
            }
        }
    }

    async fn skip(&self, field: Option<multer::Field<'static>>) -> Result<(), HttpError> {
        let Some(mut field) = field else {
            return Ok(());
        };
        while field.chunk().await.map_err(malformed)?.is_some() {
            self.held_back.store(0, Ordering::Relaxed);
        }
        Ok(())
    }
}

opaque_debug!(Multipart);

pub(super) fn http_error(error: &io::Error) -> HttpError {
    match http_cause(error).and_then(HttpError::problem) {
        Some(problem) => problem.clone().into(),
        None => HttpError::bad_request(format!("the multipart body is malformed: {error}")),
    }
}

fn malformed(error: multer::Error) -> HttpError {
    match error {
        multer::Error::StreamReadFailed(cause) => http_error(&io::Error::other(cause)),
        error => http_error(&io::Error::other(error.to_string())),
    }
}

/// The body as multer gets it. multer buffers all that is ready, without bound, so this hands
/// over one piece per poll and fails once too much has gone in with nothing coming out.
struct Feed {
    input: BodyInput,
    unread: Bytes,
    held_back: Arc<AtomicU64>,
    pause: bool,
}

impl Stream for Feed {
    type Item = io::Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if std::mem::take(&mut self.pause) {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        if self.unread.is_empty() {
            match ready!(Pin::new(&mut self.input).poll_next(cx)) {
                Some(Ok(chunk)) => self.unread = chunk,
                end => return Poll::Ready(end),
            }
        }
        let length = self.unread.len().min(32 * 1024);
        if self.held_back.fetch_add(length as u64, Ordering::Relaxed) > HEAD_LIMIT {
            let cause = format!(
                "no part begins, or a part's headers do not end, within {HEAD_LIMIT} bytes"
            );
            return Poll::Ready(Some(Err(io::Error::other(cause))));
        }
        self.pause = true;
        Poll::Ready(Some(Ok(self.unread.split_to(length))))
    }
}

/// One part's bytes. The parser takes the field back when it moves on.
struct Content {
    field: Arc<std::sync::Mutex<Option<multer::Field<'static>>>>,
    held_back: Arc<AtomicU64>,
}

impl http_body::Body for Content {
    type Data = Bytes;
    type Error = Box<dyn std::error::Error + Send + Sync>;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        let mut field = crate::util::lock(&self.field);
        let Some(field) = field.as_mut() else {
            let cause = "a multipart part was read after the next one had been asked for";
            return Poll::Ready(Some(Err(HttpError::new(
                StatusCode::INTERNAL_SERVER_ERROR,
                cause,
            )
            .into())));
        };
        let chunk = ready!(Pin::new(field).poll_next(cx));
        self.held_back.store(0, Ordering::Relaxed);
        Poll::Ready(chunk.map(|chunk| Ok(Frame::data(chunk.map_err(malformed)?))))
    }
}

pub(crate) struct MultipartReader;

impl MessageBodyReader for MultipartReader {
    type Entity = Multipart;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<Multipart, Error> {
        Ok(Multipart::new(
            cx.take_input(),
            cx.media_type(),
            cx.limits().multipart_parts,
        )?)
    }
}
