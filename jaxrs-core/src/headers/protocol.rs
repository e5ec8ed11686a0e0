//! Hides the differences between HTTP/2's and HTTP/1.1's headers.

use http::header::{COOKIE, HOST};
use http::request::Parts;
use http::{HeaderValue, Version};

/// Gives a request the headers that it would have in HTTP/1.1, so that no other code needs to check
/// the version.
///
/// The URI's authority becomes the Host (RFC 9113 §8.3.1, RFC 9112 §3.2.2), and a Cookie header
/// that was split into several is joined (RFC 9113 §8.2.3).
pub(crate) fn as_in_http_1(head: &mut Parts) {
    let host = head
        .uri
        .authority()
        .and_then(|authority| authority.as_str().rsplit('@').next());
    if let Some(host) = host.and_then(|host| HeaderValue::from_str(host).ok()) {
        // This fails only if the map is full, and then the URI still has the host.
        let _ = head.headers.try_insert(HOST, host);
    }
    let crumbs = head.headers.get_all(COOKIE);
    if head.version == Version::HTTP_2 && crumbs.iter().nth(1).is_some() {
        let crumbs: Vec<&[u8]> = crumbs.iter().map(HeaderValue::as_bytes).collect();
        if let Ok(joined) = HeaderValue::try_from(crumbs.join(&b"; "[..])) {
            let _ = head.headers.try_insert(COOKIE, joined);
        }
    }
}
