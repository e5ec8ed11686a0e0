//! An API trait's server allocates exactly as often as the same `#[resource]`.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use http_body_util::Empty;
use jaxrs::http::Request;
use jaxrs::prelude::*;
use jaxrs::{Bytes, RootResource};
use tower::ServiceExt;

#[jaxrs::api]
#[path("/")]
trait Numbers {
    #[get("plain")]
    fn plain(&self) -> u32;

    #[get("async/{n}")]
    async fn add(&self, #[path_param] n: u32) -> u32;

    #[path("next")]
    async fn next(&self) -> Option<impl Numbers>;
}

struct Implementation(u32);

impl Numbers for Implementation {
    fn plain(&self) -> u32 {
        self.0
    }

    async fn add(&self, n: u32) -> u32 {
        self.0 + n
    }

    async fn next(&self) -> Option<impl Numbers> {
        Some(Self(self.0 + 1))
    }
}

#[jaxrs::path("/")]
struct Twin(u32);

#[resource]
impl Twin {
    #[get("plain")]
    fn plain(&self) -> u32 {
        self.0
    }

    #[get("async/{n}")]
    async fn add(&self, #[path_param] n: u32) -> u32 {
        self.0 + n
    }

    #[path("next")]
    async fn next(&self) -> Option<Self> {
        Some(Self(self.0 + 1))
    }
}

fn allocations(root: impl RootResource, path: &str) -> u64 {
    let app = Application::builder().resource_instance(root).build();
    let service = app.unwrap().into_service();
    let exchange = || {
        let request = Request::get(path).body(Empty::<Bytes>::new()).unwrap();
        let response = pin!(service.clone().oneshot(request));
        let poll = response.poll(&mut Context::from_waker(Waker::noop()));
        assert!(matches!(poll, Poll::Ready(Ok(response)) if response.status() == 200));
    };
    exchange();
    allocation_counter::measure(exchange).count_total
}

#[test]
fn methods_and_locators_cost_the_same() {
    for path in ["/plain", "/async/2", "/next/next/async/2"] {
        let resource = allocations(Twin(1), path);
        assert!(resource > 0, "the counter is not counting");
        assert_eq!(
            allocations(NumbersServer::new(Implementation(1)), path),
            resource,
            "{path}"
        );
    }
}
