//! The values that clients send, with their rules in RealWorld's words.

use garde::Validate;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema, Validate)]
#[garde(transparent)]
pub(crate) struct Email(
    #[garde(custom(not_blank), custom(address), length(chars, max = 254))] pub(crate) String,
);

#[derive(Deserialize, JsonSchema, Validate)]
#[garde(transparent)]
pub(crate) struct Password(#[garde(custom(not_blank), length(chars, min = 8))] pub(crate) String);

/// A username, a title or a tag.
#[derive(Deserialize, JsonSchema, Validate)]
#[garde(transparent)]
pub(crate) struct Line(
    #[garde(custom(not_blank), custom(one_line), length(chars, max = 255))] pub(crate) String,
);

#[derive(Deserialize, JsonSchema, Validate)]
#[garde(transparent)]
pub(crate) struct Text(#[garde(custom(not_blank))] pub(crate) String);

fn require(holds: bool, message: &'static str) -> garde::Result {
    holds.then_some(()).ok_or(garde::Error::new(message))
}

fn not_blank(text: &str, _: &()) -> garde::Result {
    require(!text.trim().is_empty(), "can't be blank")
}

fn one_line(text: &str, _: &()) -> garde::Result {
    require(
        !text.contains(char::is_control),
        "can't contain a control character",
    )
}

fn address(text: &str, _: &()) -> garde::Result {
    let has_parts = text.trim_matches('@').contains('@');
    require(
        has_parts && !text.contains(char::is_whitespace),
        "is invalid",
    )
}
