//! Deserialises XML. XML does not say what is a number, a list or a struct, so the Rust type
//! decides.

mod fields;
mod gaps;
mod input;
mod items;
mod tree;
mod variant;

use std::cell::Cell;

use self::gaps::Gaps;
use self::input::{Input, Place};
use crate::entity::AnySerde;
use crate::{EntityType, Error};

const BUFFERED: &str = "under `flatten` or in a tagged or untagged enum, serde reads XML as text \
    only, and cannot make a number, a boolean or a list of one from it";

/// The state shared by all passes over one document.
///
/// serde cannot be asked about a type, so some facts are learned only when a pass fails, and the
/// document is then read again. The number of passes depends on the type, not on the document's
/// size.
#[derive(Default)]
struct Reading {
    gaps: Gaps,
    /// Whether `deserialize_any` gives `<a>x</a>` as `"x"`, rather than `{"$text": "x"}`.
    is_text_bare: Cell<bool>,
    /// Whether any text has been read through `deserialize_any`.
    has_untyped_text: Cell<bool>,
    /// Whether any text has failed to parse as the number or boolean that was asked for.
    has_bad_scalar: Cell<bool>,
}

impl Reading {
    fn advice(&self, cause: &str) -> Option<&'static str> {
        let may_be_buffered = self.has_untyped_text.get() && !self.has_bad_scalar.get();
        let is_misfit =
            cause.starts_with("invalid type: string") || cause.contains("untagged enum");
        (may_be_buffered && is_misfit).then_some(BUFFERED)
    }
}

pub(super) fn read(xml: &str, wanted: EntityType, nesting: usize) -> Result<AnySerde, Error> {
    let root = tree::parse(xml, nesting)?;
    let reading = Reading::default();
    loop {
        let input = Input::new(Place::Root(&root), "", &reading);
        let read = AnySerde::deserialize_with_advice(wanted, input, |cause| reading.advice(cause));
        let tries_bare_text = || {
            read.is_err() && reading.has_untyped_text.get() && !reading.is_text_bare.replace(true)
        };
        if !(reading.gaps.take_news() || tries_bare_text()) {
            return read;
        }
    }
}
