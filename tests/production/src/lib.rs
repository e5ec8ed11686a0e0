//! Properties that must hold for any input to each parser. The property tests and `fuzz/` both run
//! them.

mod entities;
mod events;
mod exchange;
mod headers;
mod multipart;
mod requests;
mod uris;
mod values;

/// A property of some parsers.
#[derive(Debug)]
pub struct Property {
    /// The name of its fuzz target.
    pub name: &'static str,
    /// Panics if the input breaks the property.
    pub check: fn(&[u8]),
    /// Inputs that reach deep into the parsers, as starting points for mutation.
    pub examples: &'static [&'static [u8]],
}

pub use self::entities::ENTITIES;
pub use self::events::EVENTS;
pub use self::headers::HEADERS;
pub use self::multipart::MULTIPART;
pub use self::requests::REQUESTS;
pub use self::uris::URIS;
pub use self::values::{CBOR_VALUES, JSON_VALUES, XML_VALUES};
