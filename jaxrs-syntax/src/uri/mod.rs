//! URIs as in RFC 3986: their components, URI references, and a builder.

mod builder;
mod component;
mod error;
mod normalize;
mod parameters;
mod parts;
mod percent;
mod reference;
mod text;

pub use builder::UriBuilder;
pub use component::UriComponent;
pub use error::UriError;
pub use normalize::{is_plain_path, normalize_path};
pub use parameters::{Decode, PathSegment};
pub use percent::{percent_decode, percent_decode_lossy};
pub use reference::UriReference;
pub use text::UriText;

pub(crate) use normalize::{is_dot_segment, normalize_escapes};
pub(crate) use percent::{encode_segments, escape_at};
