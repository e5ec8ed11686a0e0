use http::header::{CONNECTION, TE, TRANSFER_ENCODING, UPGRADE};
use http::{HeaderMap, StatusCode};

use super::{Head, Response};
use crate::body::Body;

/// A response that another library has already written, such as axum's.
///
/// Headers that describe a connection are dropped, since it may have come from another one.
impl<B> From<http::Response<B>> for Response
where
    B: http_body::Body + Send + 'static,
    B::Error: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    fn from(response: http::Response<B>) -> Self {
        let (mut parts, body) = response.into_parts();
        if parts.status != StatusCode::SWITCHING_PROTOCOLS {
            remove_hop_by_hop(&mut parts.headers);
        }
        let head = Head::with(parts.headers, parts.extensions);
        Self {
            status: parts.status,
            entity: (!body.is_end_stream()).then(|| Body::new(body).into()),
            head: Some(Box::new(head)),
        }
    }
}

fn remove_hop_by_hop(headers: &mut HeaderMap) {
    let options: Vec<_> = headers.get_all(CONNECTION).iter().cloned().collect();
    for name in options
        .iter()
        .filter_map(|list| list.to_str().ok())
        .flat_map(|list| list.split(','))
    {
        headers.remove(name.trim());
    }
    for name in [CONNECTION, TE, TRANSFER_ENCODING, UPGRADE] {
        headers.remove(name);
    }
    headers.remove("keep-alive");
}
