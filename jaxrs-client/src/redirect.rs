//! Follows redirects (RFC 9110 §15.4) without leaking credentials or entities to another origin.

use bytes::Bytes;
use http::header::{self, HeaderName};
use http::{HeaderMap, Method};
use jaxrs_core::body::Body;

use crate::error::RequestLine;
use crate::response::location;
use crate::sse::LAST_EVENT_ID;
use crate::uri::{self, Origin};
use crate::{ClientError, ClientErrorKind};

const MAX_REDIRECTS: usize = 10;

/// The headers that are kept on a redirect to another origin. Any other header may hold
/// credentials, as `X-Api-Key` does.
static CROSS_ORIGIN_HEADERS: [HeaderName; 8] = [
    header::ACCEPT,
    header::ACCEPT_CHARSET,
    header::ACCEPT_ENCODING,
    header::ACCEPT_LANGUAGE,
    header::CACHE_CONTROL,
    header::RANGE,
    header::USER_AGENT,
    LAST_EVENT_ID,
];

#[derive(Default)]
pub(crate) struct Redirects {
    followed: usize,
}

impl Redirects {
    /// Updates `line` and `headers` for the redirected request, and returns its body. Returns
    /// `None` if `response` is not a redirect to follow. `sent` is the previous request's body, or
    /// `None` if that was a stream.
    pub(crate) fn follow(
        &mut self,
        response: &http::Response<Body>,
        line: &mut RequestLine,
        headers: &mut HeaderMap,
        sent: Option<Bytes>,
    ) -> Result<Option<Bytes>, ClientError> {
        let becomes_get = match response.status().as_u16() {
            301 | 302 => line.method == Method::POST,
            303 => line.method != Method::HEAD,
            307 | 308 => false,
            _ => return Ok(None),
        };
        let next = location(response.headers(), &line.uri).filter(|to| uri::to_http(to).is_ok());
        let origins = Origin::of(&line.uri).zip(next.as_ref().and_then(Origin::of));
        let body = becomes_get.then(Bytes::new).or(sent);
        let (Some(next), Some((from, to)), Some(body)) = (next, origins, body) else {
            return Ok(None);
        };
        if (from.is_secure && !to.is_secure) || (from != to && !body.is_empty()) {
            return Ok(None);
        }
        if self.followed == MAX_REDIRECTS {
            let message = format!("gave up after {MAX_REDIRECTS} redirects");
            return Err(ClientError::new(ClientErrorKind::Redirect, message));
        }

        if from != to {
            retain(headers, |name| CROSS_ORIGIN_HEADERS.contains(name));
        }
        if becomes_get {
            retain(headers, |name| {
                !name.as_str().starts_with("content-") && name != header::TRANSFER_ENCODING
            });
            line.method = Method::GET;
        }
        line.uri = next;
        self.followed += 1;
        Ok(Some(body))
    }
}

fn retain(headers: &mut HeaderMap, keeps: impl Fn(&HeaderName) -> bool) {
    let kept = headers.iter().filter(|(name, _)| keeps(name));
    *headers = (kept.map(|(name, value)| (name.clone(), value.clone()))).collect();
}
