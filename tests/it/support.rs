//! Sends requests exactly as they are written, which a well-behaved client would not.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use http_body_util::{BodyExt, Full};
use jaxrs::Bytes;
use jaxrs::http::{self, HeaderMap};
use jaxrs::prelude::*;
use serde_json::Value;
use tower::{Service, ServiceExt};

pub(crate) struct Call(http::Request<Full<Bytes>>);

pub(crate) fn call(method: &str, target: &str) -> Call {
    let request = http::Request::builder().method(method).uri(target);
    Call(
        request
            .header("host", "host")
            .body(Full::default())
            .unwrap(),
    )
}

pub(crate) fn get(target: &str) -> Call {
    call("GET", target)
}

pub(crate) fn post(target: &str, media_type: &str, body: impl AsRef<[u8]>) -> Call {
    let mut post = call("POST", target).header("content-type", media_type);
    *post.0.body_mut() = Bytes::copy_from_slice(body.as_ref()).into();
    post
}

impl Call {
    pub(crate) fn header(mut self, name: &'static str, value: impl AsRef<[u8]>) -> Self {
        self.0
            .headers_mut()
            .insert(name, value.as_ref().try_into().unwrap());
        self
    }

    pub(crate) fn without(mut self, name: &str) -> Self {
        self.0.headers_mut().remove(name);
        self
    }

    pub(crate) async fn on(self, app: &Application) -> Reply {
        self.through(&app.clone().into_service()).await
    }

    pub(crate) async fn through<S, B>(self, service: &S) -> Reply
    where
        S: Service<http::Request<Full<Bytes>>, Response = http::Response<B>, Error = Infallible>
            + Clone,
        B: http_body::Body<Error: std::fmt::Debug>,
    {
        let (head, body) = service.clone().oneshot(self.0).await.unwrap().into_parts();
        let body = body.collect().await.unwrap().to_bytes();
        Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            body,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: Bytes,
}

impl Reply {
    /// Every line of the header, joined; empty if there is none.
    pub(crate) fn header(&self, name: &str) -> String {
        let lines: Vec<_> = self
            .headers
            .get_all(name)
            .iter()
            .map(|line| line.to_str().unwrap())
            .collect();
        lines.join(", ")
    }

    pub(crate) fn text(&self) -> &str {
        std::str::from_utf8(&self.body).unwrap()
    }

    /// The text of a 200.
    #[track_caller]
    pub(crate) fn ok(&self) -> &str {
        assert_eq!(self.status, 200, "{self:?}");
        self.text()
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// Checks that it is an RFC 9457 problem with this status, whose detail has `cause` in it.
    #[track_caller]
    pub(crate) fn assert_problem(&self, status: u16, cause: &str) {
        assert_eq!(self.status, status, "{self:?}");
        assert_eq!(self.header("content-type"), "application/problem+json");
        let problem = self.json();
        assert_eq!(problem["status"], status);
        assert!(
            problem["detail"]
                .as_str()
                .unwrap_or_default()
                .contains(cause),
            "{problem}"
        );
    }
}

/// A record of events, in order. Bind it, and inject it wherever something should be recorded.
#[derive(Clone, Default)]
pub(crate) struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub(crate) fn note(&self, entry: impl Into<String>) {
        self.0.lock().unwrap().push(entry.into());
    }

    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
