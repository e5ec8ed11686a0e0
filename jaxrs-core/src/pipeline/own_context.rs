//! Where a request's context lives.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use crate::RequestContext;

type Place = Box<Option<RequestContext>>;

thread_local! {
    /// The empty place of the last request that ended on this thread.
    static SPARE: Cell<Option<Place>> = const { Cell::new(None) };
}

/// A context outside of the request's future, which thus stays small enough for an allocator's
/// fast path. The thread's next request gets its place.
pub(super) struct OwnContext(Option<Place>);

const FILLED: &str = "the place is emptied only when it is dropped";

impl OwnContext {
    /// With the place found first, the context is built in it and not copied there.
    #[inline]
    pub(super) fn new(make: impl FnOnce() -> RequestContext) -> Self {
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        let mut place = spare.unwrap_or_default();
        place.get_or_insert_with(make);
        Self(Some(place))
    }
}

impl Deref for OwnContext {
    type Target = RequestContext;

    #[inline]
    fn deref(&self) -> &RequestContext {
        self.0.as_deref().and_then(Option::as_ref).expect(FILLED)
    }
}

impl DerefMut for OwnContext {
    #[inline]
    fn deref_mut(&mut self) -> &mut RequestContext {
        let place = self.0.as_deref_mut();
        place.and_then(Option::as_mut).expect(FILLED)
    }
}

impl Drop for OwnContext {
    #[inline]
    fn drop(&mut self) {
        if let Some(mut place) = self.0.take() {
            *place = None;
            // It fails only on a thread that is ending.
            let _ = SPARE.try_with(|spare| spare.set(Some(place)));
        }
    }
}
