//! Typed values for the headers that resources most often read and write.
//!
//! - [`CacheControl`] says how a response may be cached.
//! - [`EntityTag`] and [`Validators`] identify a resource's version, for conditional requests.
//! - [`NewCookie`] sets a cookie.
//! - [`ContentDisposition`] names a download.
//! - [`Variant`] describes a representation, for negotiating language or encoding.

mod cache_control;
mod charset;
mod conditional;
mod cookie;
mod cookie_date;
mod date;
mod disposition;
mod entity_tag;
mod error;
mod forwarded;
mod grammar;
mod link;
mod protocol;
mod range;
mod set_cookie;
mod variant;
mod vary;
mod weighted;

pub use self::{
    cache_control::CacheControl,
    conditional::Validators,
    disposition::ContentDisposition,
    entity_tag::EntityTag,
    error::InvalidHeader,
    set_cookie::{NewCookie, SameSite},
    variant::Variant,
};
pub(crate) use self::{
    charset::{CharsetError, decode_document, decode_text, encode_text},
    conditional::{Precondition, Selected},
    cookie::cookies,
    date::http_date,
    entity_tag::{gzip_etag, representation_etag},
    forwarded::{client_ip, forwarded, is_valid_host},
    grammar::members,
    link::{link_text, link_value, parse_links},
    protocol::as_in_http_1,
    range::{ByteRange, byte_range},
    vary::{VARY_ACCEPT, VARY_CHARSET, VARY_ENCODING, VARY_LANGUAGE, add_vary, add_varying},
    weighted::{accepts_encoding, is_same_coding, weighted},
};

/// A header map with one line for each pair.
#[cfg(test)]
pub(crate) fn header_map(lines: &[(&'static str, &str)]) -> http::HeaderMap {
    let mut headers = http::HeaderMap::new();
    for (name, value) in lines {
        headers.append(*name, value.as_bytes().try_into().unwrap());
    }
    headers
}
