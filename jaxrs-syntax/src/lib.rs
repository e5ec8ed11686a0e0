//! Parsers and builders for URIs, URI templates and media types.
//!
//! The jaxrs macros use this crate at compile time, and the jaxrs runtime uses it for requests, so
//! both accept the same syntax.
//!
//! Applications should depend on the `jaxrs` crate, which re-exports types such as [`MediaType`],
//! [`UriBuilder`] and [`UriTemplate`]. The items that `jaxrs` does not re-export exist for its router
//! and macros, and may change in any release.

mod byte_set;
mod media;
mod multi_map;
mod template;
mod uri;

pub use media::{
    FULL_QUALITY, MediaRange, MediaType, MediaTypeError, is_token, parse_accept, parse_produces,
    parse_quality,
};
pub use multi_map::MultiMap;
pub use template::{
    Captures, IndexSegment, PathPattern, PatternVariable, TextPattern, UriTemplate,
};
pub use uri::{
    Decode, PathSegment, UriBuilder, UriComponent, UriError, UriReference, UriText, is_plain_path,
    normalize_path, percent_decode, percent_decode_lossy,
};
