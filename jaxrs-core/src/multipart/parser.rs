use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::Stream;
use http::{HeaderMap, StatusCode};
use http_body::Frame;
use jaxrs_syntax::MediaType;

use super::feed::Feed;
use super::{Host, Part};
use crate::HttpError;
use crate::body::{Body, BodyInput, InputLimits, Terms};
use crate::error::http_cause;
use crate::util::{lock, opaque_debug};

/// RFC 2046 allows 70 bytes. Every piece of the body is searched for the boundary, so a huge
/// boundary would be costly.
const MAX_BOUNDARY_LENGTH: usize = 256;

/// A `multipart/form-data` body, read part by part as it arrives. Take it as a method's entity.
///
/// ```
/// use jaxrs::multipart::Multipart;
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/photos")]
/// struct Photos;
///
/// #[resource]
/// impl Photos {
///     #[post]
///     async fn add(&self, mut form: Multipart) -> jaxrs::Result<Vec<String>> {
///         let mut tags = Vec::new();
///         while let Some(part) = form.next_part().await? {
///             match part.name() {
///                 "tag" => tags.push(part.read::<String>().await?),
///                 "photo" => part.into_temp_file().await?.persist("photos/latest").await?,
///                 _ => {}
///             }
///         }
///         Ok(tags)
///     }
/// }
/// ```
#[doc(alias = "EntityPart", alias = "FormDataMultiPart")]
pub struct Multipart {
    shared: Arc<Mutex<Shared>>,
    limits: InputLimits,
    terms: Terms,
    count: usize,
    max_parts: usize,
}

/// The parser state that a `Multipart` shares with its parts.
struct Shared {
    host: Arc<dyn Host>,
    feed: Feed,
    parser: multer::Multipart<'static>,
    field: Option<multer::Field<'static>>,
    /// The number of the current part. Reading an earlier part is an error.
    part_number: usize,
}

impl Shared {
    fn poll_content(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Bytes>, HttpError>> {
        let Some(field) = &mut self.field else {
            return Poll::Ready(Ok(None));
        };
        self.feed.poll(cx, |cx| {
            Pin::new(&mut *field).poll_next(cx).map(Option::transpose)
        })
    }

    /// Moves on to the next part, and gives its headers.
    fn poll_head(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<HeaderMap>, HttpError>> {
        while ready!(self.poll_content(cx))?.is_some() {}
        self.field = None;
        self.field = ready!(self.feed.poll(cx, |cx| self.parser.poll_next_field(cx)))?;
        Poll::Ready(Ok(self.field.as_ref().map(|field| field.headers().clone())))
    }
}

impl Multipart {
    pub(crate) fn new(
        input: BodyInput,
        media_type: &MediaType,
        host: Arc<dyn Host>,
    ) -> Result<Self, HttpError> {
        let boundary = media_type
            .parameter("boundary")
            .filter(|boundary| !boundary.is_empty());
        let boundary = boundary
            .ok_or_else(|| HttpError::bad_request("the multipart Content-Type has no boundary"))?;
        if boundary.len() > MAX_BOUNDARY_LENGTH {
            return Err(HttpError::bad_request(format!(
                "the multipart boundary is longer than {MAX_BOUNDARY_LENGTH} bytes"
            )));
        }
        let (limits, terms) = (input.limits, input.terms.clone());
        let feed = Feed::new(input);
        let max_parts = host.limits().multipart_parts;
        let shared = Shared {
            host,
            parser: multer::Multipart::new(feed.parser_input(), boundary),
            feed,
            field: None,
            part_number: 0,
        };
        Ok(Self {
            shared: Arc::new(shared.into()),
            limits,
            terms,
            count: 0,
            max_parts,
        })
    }

    /// Returns the next part, or `None` at the end. Any unread content of the previous part is
    /// skipped. So is the empty part that a browser sends for a file input on which no file was
    /// chosen.
    pub async fn next_part(&mut self) -> Result<Option<Part>, HttpError> {
        loop {
            lock(&self.shared).part_number += 1;
            let Some(headers) = poll_fn(|cx| lock(&self.shared).poll_head(cx)).await? else {
                return Ok(None);
            };
            self.count += 1;
            if self.count > self.max_parts {
                let detail = format!("the body passes the limit of {} parts", self.max_parts);
                return Err(HttpError::past_limit(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    "multipart_parts",
                    detail,
                ));
            }
            let content = Content {
                part_number: lock(&self.shared).part_number,
                shared: Arc::clone(&self.shared),
            };
            let mut input = BodyInput::new(Body::new(content), self.limits);
            input.terms = self.terms.clone();
            let host = Arc::clone(&lock(&self.shared).host);
            let mut part = Part::new(headers, input, host)?;
            if !part.is_unchosen_file().await? {
                return Ok(Some(part));
            }
        }
    }
}

opaque_debug!(Multipart);

pub(super) fn http_error(error: &io::Error) -> HttpError {
    match http_cause(error).and_then(HttpError::duplicate) {
        Some(known) => known,
        None => HttpError::bad_request(format!("the multipart body is malformed: {error}")),
    }
}

/// One part's bytes.
struct Content {
    shared: Arc<Mutex<Shared>>,
    part_number: usize,
}

impl http_body::Body for Content {
    type Data = Bytes;
    type Error = HttpError;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, HttpError>>> {
        let mut shared = lock(&self.shared);
        if shared.part_number != self.part_number {
            let cause = "a multipart part was read after the next one had been asked for";
            let error = HttpError::new(StatusCode::INTERNAL_SERVER_ERROR, cause);
            return Poll::Ready(Some(Err(error)));
        }
        let chunk = ready!(shared.poll_content(cx));
        Poll::Ready(chunk.map(|chunk| chunk.map(Frame::data)).transpose())
    }
}
