//! Calls a tower service directly, with no socket and no HTTP parser.

use std::{fmt::Debug, future::poll_fn, pin::pin};

use bytes::Bytes;
use http::{Request, Response, StatusCode};
use http_body::Body;
use http_body_util::{BodyExt, Full};
use tower_service::Service;

use crate::Workload;

/// A service that a workload can be sent to.
pub trait Caller {
    /// Builds the request, sends it and drains the reply. Panics if the status or body is wrong.
    fn exchange(&mut self, workload: &Workload) -> impl Future<Output = ()>;
}

impl<S, B> Caller for S
where
    S: Service<Request<Full<Bytes>>, Response = Response<B>, Error: Debug>,
    B: Body<Data = Bytes, Error: Debug>,
{
    async fn exchange(&mut self, workload: &Workload) {
        poll_fn(|cx| self.poll_ready(cx)).await.expect("not ready");
        let response = self.call(request(workload)).await.expect("no response");
        assert_eq!(response.status(), StatusCode::OK, "{}", workload.name);

        let mut body = pin!(response.into_body());
        let mut expected = &workload.expected_body[..];
        while let Some(frame) = body.frame().await {
            if let Some(data) = frame.expect("the body broke off").data_ref() {
                expected = expected.strip_prefix(&data[..]).expect("wrong body");
            }
        }
        assert!(expected.is_empty(), "the body is short");
    }
}

/// Makes the same exchange `count` times.
pub async fn repeat(mut service: impl Caller, workload: &Workload, count: u32) {
    for _ in 0..count {
        service.exchange(workload).await;
    }
}

fn request(workload: &Workload) -> Request<Full<Bytes>> {
    let mut request = Request::builder()
        .method(workload.method)
        .uri(&workload.target);
    for &(name, value) in &workload.headers {
        request = request.header(name, value);
    }
    request
        .body(Full::new(workload.body.clone()))
        .expect("a workload is a valid request")
}
