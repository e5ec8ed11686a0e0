//! Media types and the `Accept` header (RFC 9110 sections 8.3.1 and 12.5.1).

mod accept;
mod convert;
mod error;
mod grammar;
mod label;
mod media_type;

pub use accept::{FULL_QUALITY, MediaRange, parse_accept, parse_produces, parse_quality};
pub use error::MediaTypeError;
pub use grammar::is_token;
pub use media_type::MediaType;
