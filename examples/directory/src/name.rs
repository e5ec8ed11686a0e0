//! The request body that sets the name of a user or a department.

use garde::Validate;
use schemars::JsonSchema;
use serde::Deserialize;

/// A name for a user or a department.
#[derive(Deserialize, JsonSchema, Validate)]
pub(crate) struct Named {
    /// In any script, and kept exactly as it is sent. It cannot be blank or hold a control character.
    #[garde(length(chars, max = 200), custom(is_printable))]
    #[schemars(pattern(PRINTABLE), example = &"Ada Lovelace")]
    pub(crate) name: String,
}

/// The rule of [`is_printable`] as a regex, for the OpenAPI document, which cannot see into a
/// function.
const PRINTABLE: &str = r"^(?=\s*\S)[^\x00-\x1F\x7F-\x9F\uFFFE\uFFFF]*$";

fn is_printable(name: &str, _: &()) -> garde::Result {
    // XML cannot hold these characters, so a single such name would break the whole list in XML.
    let is_unprintable = |c: &char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    match name.chars().find(is_unprintable) {
        Some(c) => Err(garde::Error::new(format!(
            "holds the unprintable character U+{:04X}",
            u32::from(c)
        ))),
        None if name.trim().is_empty() => Err(garde::Error::new("is blank")),
        None => Ok(()),
    }
}
