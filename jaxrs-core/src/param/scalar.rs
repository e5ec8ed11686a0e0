//! Booleans and numbers as clients write them.

use std::any::{Any, TypeId};
use std::fmt::Display;
use std::str::FromStr;

pub(super) const NOT_FINITE: &str = "expected a finite number";

/// Parses a primitive type. Unlike `FromStr`, it takes more spellings of a boolean, and refuses NaN
/// and infinity.
pub(crate) fn parse_scalar<T: FromStr<Err: Display> + 'static>(text: &str) -> Result<T, String> {
    let value = normalized::<T>(text)?.parse();
    match value.map_err(|error: T::Err| error.to_string())? {
        value if is_finite(&value) => Ok(value),
        _ => Err(NOT_FINITE.to_owned()),
    }
}

/// Rewrites a boolean to the spelling that `FromStr` expects: a ticked checkbox sends `on`, and
/// Python clients send `True`. For any other `T`, returns `text` unchanged.
#[inline]
pub(crate) fn normalized<T: 'static>(text: &str) -> Result<&str, &'static str> {
    let is_any_of = |words: [&str; 2]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
    match TypeId::of::<T>() == TypeId::of::<bool>() {
        false => Ok(text),
        true if is_any_of(["true", "on"]) => Ok("true"),
        true if is_any_of(["false", "off"]) => Ok("false"),
        true => Err("expected `true` or `false`, or `on` or `off`"),
    }
}

/// False for NaN, which would pass any range check, and for infinity, which `1e999` also parses to.
#[inline]
pub(super) fn is_finite(value: &dyn Any) -> bool {
    value.downcast_ref().copied().is_none_or(f32::is_finite)
        && value.downcast_ref().copied().is_none_or(f64::is_finite)
}
