//! Tracks a response until its last byte is written, and ends event streams at shutdown.

use std::{
    convert::Infallible,
    pin::Pin,
    task::{Context, Poll, ready},
};

use bytes::{Buf, Bytes};
use http::{HeaderMap, HeaderValue, Response, StatusCode, Version, header::CONTENT_TYPE};
use http_body::{Body, Frame, SizeHint};
use jaxrs_core::Problem;
use pin_project_lite::pin_project;

use super::{
    BoxError, BoxFuture,
    activity::{Busy, Unsent},
    upload::{Upload, announce_close},
};

pin_project! {
    #[project = Stage]
    pub(super) enum ResponseFuture<F, B> {
        Serving {
            #[pin]
            service: F,
            upload: Option<Upload>,
            busy: Option<Busy>,
        },
        // Rare: the server refuses the request itself, or has to deal with an unread request body.
        Finishing { response: BoxFuture<Response<ResponseBody<B>>> },
    }
}

impl<F, B: Send + 'static> ResponseFuture<F, B> {
    #[inline]
    pub(super) fn new(service: F, upload: Option<Upload>, busy: Busy) -> Self {
        Self::Serving {
            service,
            upload,
            busy: Some(busy),
        }
    }

    /// Answers 400 to an HTTP/1 request that the service must not see, and closes the connection.
    #[cold]
    pub(super) fn bad_request(detail: &str, version: Version, busy: Busy) -> Self {
        tracing::debug!(detail, "refused a request");
        let problem = Problem::new(StatusCode::BAD_REQUEST).with_detail(detail);
        let json = serde_json::to_vec(&problem).unwrap_or_default();
        let mut response = server_response(problem.status(), json.into(), busy);
        let media_type = HeaderValue::from_static("application/problem+json");
        response.headers_mut().insert(CONTENT_TYPE, media_type);
        announce_close(&mut response, version);
        Self::Finishing {
            response: Box::pin(std::future::ready(response)),
        }
    }

    #[cold]
    fn after_settling(upload: Upload, mut response: Response<ResponseBody<B>>) -> Self {
        Self::Finishing {
            response: Box::pin(async move {
                if !upload.settle(&mut response).await {
                    response.body().busy.note_early_answer();
                }
                response
            }),
        }
    }
}

impl<F, B, E> Future for ResponseFuture<F, B>
where
    F: Future<Output = Result<Response<B>, E>>,
    B: Body + Send + 'static,
    E: Into<BoxError>,
{
    type Output = Result<Response<ResponseBody<B>>, Infallible>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let (result, upload, busy) = match self.as_mut().project() {
            Stage::Serving {
                service,
                upload,
                busy,
            } => (ready!(service.poll(cx)), upload.take(), busy.take()),
            Stage::Finishing { response } => return response.as_mut().poll(cx).map(Ok),
        };
        let busy = busy.expect("polled after completion");
        let response = match result {
            Ok(response) => track_response(response, busy),
            Err(error) => failure(&error.into(), busy),
        };
        let Some(upload) = upload.filter(Upload::is_unfinished) else {
            return Poll::Ready(Ok(response));
        };
        // This drops the service's future, which may still hold the request's body.
        self.set(Self::after_settling(upload, response));
        self.poll(cx)
    }
}

#[inline]
fn track_response<B: Body>(response: Response<B>, busy: Busy) -> Response<ResponseBody<B>> {
    let is_endless =
        response.body().size_hint().exact().is_none() && is_event_stream(response.headers());
    let cut_off = is_endless.then(|| Box::pin(busy.stopping().wait()) as _);
    response.map(|body| ResponseBody {
        source: Source::Service { body, cut_off },
        busy,
    })
}

/// Answers 500. If hyper were given the error, it would close the connection without a response.
#[cold]
fn failure<B>(error: &BoxError, busy: Busy) -> Response<ResponseBody<B>> {
    tracing::error!(%error, "the service failed");
    server_response(StatusCode::INTERNAL_SERVER_ERROR, Bytes::new(), busy)
}

fn server_response<B>(status: StatusCode, bytes: Bytes, busy: Busy) -> Response<ResponseBody<B>> {
    let source = Source::Server { bytes };
    let mut response = Response::new(ResponseBody { source, busy });
    *response.status_mut() = status;
    response
}

fn is_event_stream(headers: &HeaderMap) -> bool {
    headers
        .get(CONTENT_TYPE)
        .and_then(|value| value.as_bytes().split(|&byte| byte == b';').next())
        .is_some_and(|essence| {
            essence
                .trim_ascii()
                .eq_ignore_ascii_case(b"text/event-stream")
        })
}

pin_project! {
    pub(super) struct ResponseBody<B> {
        #[pin]
        source: Source<B>,
        busy: Busy,
    }
}

pin_project! {
    #[project = PinnedSource]
    enum Source<B> {
        Service {
            #[pin]
            body: B,
            // Set for an event stream. Completes at shutdown, when the stream has to end.
            cut_off: Option<BoxFuture<()>>,
        },
        Server { bytes: Bytes },
    }
}

impl<B: Body<Error: Into<BoxError>>> Body for ResponseBody<B> {
    type Data = Chunk;
    type Error = BoxError;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Chunk>, BoxError>>> {
        let mut this = self.project();
        let chunk = |data| Chunk {
            data,
            unsent: this.busy.unsent(),
        };
        match this.source.as_mut().project() {
            PinnedSource::Service { body, cut_off } => {
                if (cut_off.as_mut()).is_some_and(|cut_off| cut_off.as_mut().poll(cx).is_ready()) {
                    let bytes = Bytes::new();
                    this.source.set(Source::Server { bytes });
                    return Poll::Ready(None);
                }
                // `copy_to_bytes` does not copy data that is already `Bytes`.
                let to_chunk = |mut data: B::Data| chunk(data.copy_to_bytes(data.remaining()));
                let frame = body.poll_frame(cx).map_err(Into::into);
                frame.map_ok(|frame| frame.map_data(to_chunk))
            }
            PinnedSource::Server { bytes } => {
                let data = Some(std::mem::take(bytes)).filter(|data| !data.is_empty());
                Poll::Ready(data.map(|data| Ok(Frame::data(chunk(data)))))
            }
        }
    }

    fn is_end_stream(&self) -> bool {
        match &self.source {
            Source::Service { body, .. } => body.is_end_stream(),
            Source::Server { bytes } => bytes.is_empty(),
        }
    }

    fn size_hint(&self) -> SizeHint {
        match &self.source {
            Source::Service { body, .. } => body.size_hint(),
            Source::Server { bytes } => SizeHint::with_exact(bytes.len() as u64),
        }
    }
}

/// Response data that keeps its connection busy until it has been written. The body's own guard is
/// not enough: hyper drops a body as soon as it has queued the last chunk, which a slow client may
/// take minutes to receive.
pub(super) struct Chunk {
    data: Bytes,
    unsent: Unsent,
}

impl Buf for Chunk {
    #[inline]
    fn remaining(&self) -> usize {
        self.data.len()
    }

    #[inline]
    fn chunk(&self) -> &[u8] {
        &self.data
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.data.advance(count);
        self.unsent.note_progress();
    }
}
