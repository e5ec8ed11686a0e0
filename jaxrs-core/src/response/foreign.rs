use http::header::{CONNECTION, TE, TRANSFER_ENCODING, UPGRADE};
use http::{HeaderMap, StatusCode};

use super::{Head, Response};
use crate::body::Body;

/// Converts a response that another library, such as axum, has already serialised.
///
/// Hop-by-hop headers such as `Connection` are removed, because the response may have come over
/// another connection. A 101 response keeps them.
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
