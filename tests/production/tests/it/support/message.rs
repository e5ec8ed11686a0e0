use std::io;

use futures_util::{Stream, StreamExt, stream};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use jaxrs::body::Body;
use jaxrs::http::{self, HeaderMap, HeaderName, HeaderValue};
use jaxrs::{Application, ApplicationExt, Bytes};
use tokio::sync::mpsc;
use tower::ServiceExt;

use super::{Log, soon};

pub(crate) struct Request(pub(crate) http::Request<Body>);

pub(crate) fn request(method: &str, target: &str) -> Request {
    Log::install();
    let head = http::Request::builder().method(method).uri(target);
    Request(
        head.header("host", "localhost")
            .body(Body::empty())
            .unwrap(),
    )
}

pub(crate) fn get(target: &str) -> Request {
    request("GET", target)
}

pub(crate) fn post(target: &str, media_type: &str) -> Request {
    request("POST", target).header("content-type", media_type)
}

impl Request {
    pub(crate) fn header(mut self, name: &'static str, value: &str) -> Self {
        let value = HeaderValue::from_bytes(value.as_bytes()).unwrap();
        self.0
            .headers_mut()
            .append(HeaderName::from_static(name), value);
        self
    }

    /// A body whose length is announced.
    pub(crate) fn body(mut self, body: impl Into<Bytes>) -> Self {
        *self.0.body_mut() = body.into().into();
        self
    }

    /// A body whose length is not announced.
    pub(crate) fn in_pieces(self, body: impl Into<Bytes>, size: usize) -> Self {
        let body: Bytes = body.into();
        let pieces: Vec<_> = body
            .chunks(size)
            .map(|piece| Ok(body.slice_ref(piece)))
            .collect();
        self.stream(stream::iter(pieces))
    }

    /// A body that the test sends as it goes, and ends by dropping the sender.
    pub(crate) fn fed(self) -> (mpsc::UnboundedSender<io::Result<Bytes>>, Self) {
        let (sender, mut receiver) = mpsc::unbounded_channel();
        (
            sender,
            self.stream(stream::poll_fn(move |cx| receiver.poll_recv(cx))),
        )
    }

    pub(crate) fn stream(
        mut self,
        pieces: impl Stream<Item = io::Result<Bytes>> + Send + 'static,
    ) -> Self {
        let frames = pieces.map(|piece| piece.map(Frame::data));
        *self.0.body_mut() = Body::new(StreamBody::new(frames));
        self
    }
}

/// A response whose body is still to come.
pub(crate) struct Streaming {
    pub(crate) head: Reply,
    body: Body,
}

impl Streaming {
    pub(crate) fn new(response: http::Response<Body>) -> Self {
        let (head, body) = response.into_parts();
        let head = Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            body: Vec::new(),
        };
        Self { head, body }
    }

    /// The next bytes, or `None` at a clean end.
    pub(crate) async fn chunk(&mut self) -> io::Result<Option<Bytes>> {
        while let Some(frame) = soon(self.body.frame()).await {
            if let Some(data) = frame?.into_data().ok().filter(|data| !data.is_empty()) {
                return Ok(Some(data));
            }
        }
        Ok(None)
    }

    /// Reads until the text received so far ends in `ending`.
    pub(crate) async fn text_through(&mut self, ending: &str) -> String {
        let mut text = Vec::new();
        while !text.ends_with(ending.as_bytes()) {
            text.extend(self.chunk().await.unwrap().expect("the body ended early"));
        }
        String::from_utf8(text).unwrap()
    }

    pub(crate) async fn finish(mut self) -> io::Result<Reply> {
        while let Some(chunk) = self.chunk().await? {
            self.head.body.extend_from_slice(&chunk);
        }
        Ok(self.head)
    }
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: Vec<u8>,
}

impl Reply {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    pub(crate) fn text(&self) -> &str {
        std::str::from_utf8(&self.body).unwrap()
    }

    /// The text of a 200.
    #[track_caller]
    pub(crate) fn ok(&self) -> &str {
        assert_eq!(self.status, 200, "{}", self.text());
        self.text()
    }

    /// The problem body of a response with this status.
    #[track_caller]
    pub(crate) fn problem(&self, status: u16) -> serde_json::Value {
        assert_eq!(
            self.status,
            status,
            "{:.300}",
            String::from_utf8_lossy(&self.body)
        );
        assert_eq!(
            self.header("content-type"),
            Some("application/problem+json")
        );
        serde_json::from_slice(&self.body).unwrap()
    }
}

/// Calls the application as a tower service, where no HTTP library can tidy up after it.
pub(crate) async fn open(app: &Application, request: Request) -> Streaming {
    let Ok(response) = soon(app.clone().into_service().oneshot(request.0)).await;
    Streaming::new(response)
}

pub(crate) async fn call(app: &Application, request: Request) -> Reply {
    open(app, request).await.finish().await.unwrap()
}
