//! Reads a value. XML does not say what is a number, a list or a struct, so the type decides.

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

/// What the passes over one document share.
///
/// serde cannot be asked about a type, so some facts show only when a pass fails. The number of
/// passes depends on the type, and does not grow with the document.
#[derive(Default)]
struct Reading {
    gaps: Gaps,
    /// Whether a type that takes any value gets `<a>x</a>` as `"x"`, rather than `{"$text": "x"}`.
    is_text_bare: Cell<bool>,
    /// Whether a type has taken text without saying what it should be.
    has_untyped_text: Cell<bool>,
    /// Whether text has failed to be the number or boolean that was asked for.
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
