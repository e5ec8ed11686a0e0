//! Typed values for the headers that resources most often read and write.

mod cache_control;
mod charset;
mod conditional;
mod cookie;
mod date;
#[cfg(feature = "multipart")]
mod disposition;
mod entity_tag;
mod error;
mod forwarded;
mod grammar;
mod link;
mod range;
mod variant;
mod vary;
mod weighted;

#[cfg(feature = "multipart")]
pub(crate) use self::disposition::content_disposition;
pub use self::{
    cache_control::CacheControl,
    conditional::Validators,
    cookie::{NewCookie, SameSite},
    entity_tag::EntityTag,
    error::InvalidHeader,
    variant::Variant,
};
pub(crate) use self::{
    charset::{CharsetError, decode_document, decode_text, encode_text},
    conditional::Precondition,
    cookie::cookies,
    date::http_date,
    entity_tag::gzip_etag,
    forwarded::{forwarded, is_valid_host},
    link::{link_value, parse_links},
    range::{ByteRange, byte_range},
    variant::{select_variant, varying_headers},
    vary::{add_vary, add_varying},
    weighted::{accepts_encoding, weighted},
};

/// A header map with one line for each pair.
#[cfg(test)]
fn header_map(lines: &[(&'static str, &str)]) -> http::HeaderMap {
    let mut headers = http::HeaderMap::new();
    for (name, value) in lines {
        headers.append(*name, value.as_bytes().try_into().unwrap());
    }
    headers
}
