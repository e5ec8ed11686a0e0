//! Calls a service directly, with no socket and no HTTP parser.

use std::{
    fmt::Debug,
    future::poll_fn,
    pin::pin,
    sync::Barrier,
    thread,
    time::{Duration, Instant},
};

use bytes::Bytes;
use http::{Request, Response};
use http_body::Body;
use http_body_util::{BodyExt, Full};
use tower_service::Service;

use crate::{Workload, block_on};

/// How many exchanges a timed thread makes between two readings of the clock.
const BATCH: u32 = 64;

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
        assert_eq!(
            response.status(),
            workload.expected_status,
            "{}",
            workload.name
        );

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

/// How much to call a service.
#[derive(Clone, Copy)]
pub enum Calls {
    /// This many calls, on the current thread.
    Counted(u32),
    /// As many calls as possible. Prints the requests per second of all the threads together.
    Timed { threads: usize, duration: Duration },
}

impl Calls {
    /// Each thread has a runtime of its own, and gets its service from `service`.
    pub fn make<C: Caller>(self, workload: &Workload, service: impl AsyncFn() -> C + Sync) {
        match self {
            Self::Counted(count) => {
                block_on(async { repeat(&mut service().await, workload, count).await });
            }
            Self::Timed { threads, duration } => {
                let start = Barrier::new(threads);
                let run = || {
                    block_on(async {
                        let mut service = service().await;
                        start.wait();
                        rate(&mut service, workload, duration).await
                    })
                };
                let total: f64 = thread::scope(|scope| {
                    let threads: Vec<_> = (0..threads).map(|_| scope.spawn(run)).collect();
                    let rates = threads.into_iter().map(|thread| thread.join());
                    rates.map(|rate| rate.expect("a thread failed")).sum()
                });
                println!("{total}");
            }
        }
    }
}

async fn repeat(service: &mut impl Caller, workload: &Workload, count: u32) {
    for _ in 0..count {
        service.exchange(workload).await;
    }
}

/// Calls `service` for `duration`, and returns the requests per second.
async fn rate(service: &mut impl Caller, workload: &Workload, duration: Duration) -> f64 {
    let (start, mut count) = (Instant::now(), 0.0);
    while start.elapsed() < duration {
        repeat(service, workload, BATCH).await;
        count += f64::from(BATCH);
    }
    count / start.elapsed().as_secs_f64()
}

fn request(workload: &Workload) -> Request<Full<Bytes>> {
    let mut request = Request::builder()
        .method(workload.method)
        .uri(&workload.target);
    for (name, value) in &workload.headers {
        request = request.header(*name, value);
    }
    request
        .body(Full::new(workload.body.clone()))
        .expect("a workload is a valid request")
}
