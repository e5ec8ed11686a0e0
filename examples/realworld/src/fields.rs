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
pub(crate) struct Password(
    #[garde(custom(not_blank), length(chars, min = 8, max = 255))] pub(crate) String,
);

/// A username, a title or a tag.
#[derive(Deserialize, JsonSchema, Validate)]
#[garde(transparent)]
pub(crate) struct Line(
    #[garde(custom(not_blank), custom(one_line), length(chars, max = 255))] pub(crate) String,
);

#[derive(Deserialize, JsonSchema, Validate)]
#[garde(transparent)]
pub(crate) struct Text(#[garde(custom(not_blank), length(chars, max = 5000))] pub(crate) String);

/// An article's body. No list repeats it, so only the size of a request limits it.
#[derive(Deserialize, JsonSchema, Validate)]
#[garde(transparent)]
pub(crate) struct Body(#[garde(custom(not_blank))] pub(crate) String);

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

/// Only ASCII is allowed, because SQLite cannot compare other letters without regard to case.
fn address(text: &str, _: &()) -> garde::Result {
    let is_plain = text.chars().all(|c| c.is_ascii_graphic());
    require(
        is_plain && text.trim_matches('@').contains('@'),
        "is invalid",
    )
}
