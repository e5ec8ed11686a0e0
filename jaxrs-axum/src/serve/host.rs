//! The rules for the Host header of HTTP/1 (RFC 9112 §3.2).

use http::{HeaderValue, Request, Version, header::HOST};
use jaxrs_core::spi::is_valid_host;

/// Returns what is wrong with the Host header, if anything.
///
/// A proxy and a server might each read a different host from a malformed request, which an
/// attacker could exploit. So such a request is refused.
#[inline]
pub(super) fn check<B>(request: &Request<B>) -> Result<(), &'static str> {
    if request.version() == Version::HTTP_2 {
        return Ok(());
    }
    let mut hosts = request.headers().get_all(HOST).iter();
    match (hosts.next(), hosts.next()) {
        (Some(host), None) if is_valid(host) => Ok(()),
        (Some(_), None) => Err("the Host header is not a host with an optional port"),
        (Some(_), Some(_)) => Err("the request has more than one Host header"),
        (None, _) if request.version() == Version::HTTP_10 => Ok(()),
        (None, _) => Err("an HTTP/1.1 request needs a Host header"),
    }
}

/// An empty Host is valid: a client sends it for a URI that has no authority.
fn is_valid(host: &HeaderValue) -> bool {
    host.is_empty() || host.to_str().is_ok_and(is_valid_host)
}
