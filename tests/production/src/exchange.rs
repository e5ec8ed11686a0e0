//! Builds a request from fuzzer bytes, and checks what every response must satisfy.

use std::convert::Infallible;

use futures_util::stream;
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use jaxrs::Bytes;
use jaxrs::body::Body;
use jaxrs::http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE};
use jaxrs::http::{HeaderName, HeaderValue, Method, Request, Response};
use tokio::runtime::{Builder, Runtime};
use tower::{Service, ServiceExt};

pub(crate) fn block_on<T>(future: impl Future<Output = T>) -> T {
    thread_local! {
        static RUNTIME: Runtime = Builder::new_current_thread().enable_time().build().unwrap();
    }
    RUNTIME.with(|runtime| runtime.block_on(future))
}

/// The first line, and what follows it.
pub(crate) fn split_line(input: &[u8]) -> (&[u8], &[u8]) {
    let mut halves = input.splitn(2, |&byte| byte == b'\n');
    (
        halves.next().unwrap_or_default(),
        halves.next().unwrap_or_default(),
    )
}

/// Reads lines of `name:value`, an empty line and the body. Lines that no HTTP library would hand
/// on are skipped.
pub(crate) fn request(method: &[u8], target: &[u8], mut rest: &[u8]) -> Option<Request<Body>> {
    let mut request = Request::builder()
        .method(method)
        .uri(target)
        .body(Body::empty())
        .ok()?;
    loop {
        let line;
        (line, rest) = split_line(rest);
        if line.is_empty() {
            *request.body_mut() = Bytes::copy_from_slice(rest).into();
            return Some(request);
        }
        let mut halves = line.splitn(2, |&byte| byte == b':');
        if let Some(Ok(name)) = halves.next().map(HeaderName::from_bytes)
            && let Some(Ok(value)) = halves.next().map(HeaderValue::from_bytes)
        {
            request.headers_mut().append(name, value);
        }
    }
}

pub(crate) fn in_pieces(data: &[u8], size: usize) -> Body {
    let frame = |piece| Ok::<_, Infallible>(Frame::data(Bytes::copy_from_slice(piece)));
    let frames: Vec<_> = data.chunks(size.max(1)).map(frame).collect();
    Body::new(StreamBody::new(stream::iter(frames)))
}

/// Serves `request`, and checks that the response is complete and is not a 5xx.
pub(crate) fn exchange<S, B>(service: S, request: Request<Body>) -> Response<Bytes>
where
    S: Service<Request<Body>, Response = Response<B>, Error = Infallible>,
    B: http_body::Body<Error: std::fmt::Debug>,
{
    let is_head = request.method() == Method::HEAD;
    let response = block_on(async {
        let Ok(response) = service.oneshot(request).await;
        let (head, body) = response.into_parts();
        Response::from_parts(head, body.collect().await.unwrap().to_bytes())
    });
    let (headers, body) = (response.headers(), response.body());
    assert!(!response.status().is_server_error(), "{response:?}");
    match headers.get(CONTENT_LENGTH) {
        _ if is_head => assert!(body.is_empty(), "{response:?}"),
        Some(length) => assert_eq!(length, &body.len().to_string(), "{response:?}"),
        None => {}
    }
    if headers
        .get(CONTENT_TYPE)
        .is_some_and(|sent| sent == "application/problem+json")
        && !headers.contains_key(CONTENT_ENCODING)
    {
        assert!(!body.contains(&b'<'), "{response:?}");
    }
    response
}
