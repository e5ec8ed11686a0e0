//! All of a response but its status and entity.

use std::cell::Cell;
use std::mem::swap;

use http::{Extensions, HeaderMap};

use crate::Error;
use crate::link::{Link, LinkTarget};

#[derive(Debug, Default)]
pub(crate) struct Head {
    pub(crate) headers: HeaderMap,
    pub(crate) extensions: Extensions,
    /// Targets that need the request's base URI before they can be headers.
    pub(crate) location: Option<LinkTarget>,
    pub(crate) links: Vec<Link>,
    /// Whether the request's preconditions are still to be held against it.
    pub(crate) is_conditional: bool,
    /// The first thing that a setter could not do.
    pub(crate) error: Option<Error>,
}

thread_local! {
    /// An empty head with room for headers, left by the last response that this thread sent.
    static SPARE: Cell<Option<Box<Head>>> = const { Cell::new(None) };
}

impl Head {
    #[inline]
    pub(super) fn recycled() -> Box<Self> {
        SPARE
            .try_with(Cell::take)
            .ok()
            .flatten()
            .unwrap_or_default()
    }

    /// Makes the response to send, and keeps the emptied head for the next. That one's headers will
    /// take the room of `spent`, a finished request's, so that a steady stream allocates none.
    #[inline]
    pub(crate) fn around<B>(
        mut self: Box<Self>,
        body: B,
        spent: &mut HeaderMap,
    ) -> http::Response<B> {
        let mut sent = http::Response::new(body);
        swap(sent.headers_mut(), &mut self.headers);
        swap(sent.extensions_mut(), &mut self.extensions);
        if self.is_settled() {
            spent.clear();
            swap(spent, &mut self.headers);
            // It fails only on a thread that is ending.
            let _ = SPARE.try_with(|spare| spare.set(Some(self)));
        }
        sent
    }

    /// Whether all that it has is in its headers and extensions.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.location.is_none()
            && self.links.is_empty()
            && !self.is_conditional
            && self.error.is_none()
    }
}
