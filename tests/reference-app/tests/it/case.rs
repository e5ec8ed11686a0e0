//! One line of `cases.jsonl`.

use std::collections::BTreeMap;

use base64::prelude::*;
use http_body_util::Full;
use jaxrs::Bytes;
use jaxrs::http::{Request, Version};
use serde::Deserialize;
use serde_json::Value;

const HOST: &str = "api.example.test";

#[derive(Deserialize)]
pub(crate) struct Case {
    pub(crate) id: String,
    method: String,
    pub(crate) target: String,
    headers: Vec<(String, String)>,
    #[serde(flatten)]
    content: Content,
    pub(crate) expect: Expected,
}

#[derive(Deserialize)]
pub(crate) struct Expected {
    pub(crate) status: u16,
    /// Each is a value or a list of values.
    #[serde(default)]
    pub(crate) headers: BTreeMap<String, Value>,
    #[serde(default)]
    pub(crate) absent_headers: Vec<String>,
    #[serde(flatten)]
    pub(crate) content: Content,
    pub(crate) json: Option<Value>,
}

#[derive(Deserialize)]
pub(crate) struct Content {
    body: Option<String>,
    body_b64: Option<String>,
}

impl Content {
    pub(crate) fn bytes(&self) -> Option<Bytes> {
        match &self.body_b64 {
            Some(encoded) => Some(BASE64_STANDARD.decode(encoded).unwrap().into()),
            None => self.body.clone().map(Bytes::from),
        }
    }
}

impl Case {
    pub(crate) fn all() -> Vec<Self> {
        let lines = include_str!("cases.jsonl")
            .lines()
            .chain(include_str!("more-cases.jsonl").lines());
        lines
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    pub(crate) fn request(&self, version: Version) -> jaxrs::http::Result<Request<Full<Bytes>>> {
        let request = Request::builder()
            .method(self.method.as_str())
            .version(version);
        let mut request = match version {
            Version::HTTP_2 => request.uri(format!("http://{HOST}{}", self.target)),
            _ => request.uri(&self.target).header("host", HOST),
        };
        for (name, value) in &self.headers {
            request = request.header(name, value);
        }
        request.body(Full::new(self.content.bytes().unwrap_or_default()))
    }
}
