//! Calls an `App` through actix-web's test requests. These are built differently from the other
//! contenders' requests, so in process actix-web is compared only with itself.

use actix_web::{
    Error,
    body::MessageBody,
    dev::{Service, ServiceResponse},
    test::{self, TestRequest},
};
use bench_harness::{Caller, Workload};

pub struct InProcess<S>(pub S);

impl<S, B> Caller for InProcess<S>
where
    S: Service<actix_http::Request, Response = ServiceResponse<B>, Error = Error>,
    B: MessageBody,
{
    async fn exchange(&mut self, workload: &Workload) {
        let mut request = TestRequest::with_uri(&workload.target)
            .method(workload.method.parse().expect("not a method"));
        for (name, value) in &workload.headers {
            request = request.append_header((*name, value.as_str()));
        }
        if !workload.body.is_empty() {
            request = request.set_payload(workload.body.clone());
        }
        let response = test::call_service(&self.0, request.to_request()).await;
        assert_eq!(response.status(), workload.expected_status);
        assert_eq!(test::read_body(response).await, workload.expected_body);
    }
}
