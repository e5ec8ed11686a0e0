//! The heap allocation that holds a request's context, reused from one request to the next.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use crate::RequestContext;

type Place = Box<Option<RequestContext>>;

thread_local! {
    /// The emptied box of the last request that ended on this thread.
    static SPARE: Cell<Option<Place>> = const { Cell::new(None) };
}

/// A boxed [`RequestContext`]. Boxing keeps the request's future small enough for an allocator's
/// fast path. On drop, the box is kept for the thread's next request.
pub(super) struct BoxedContext(Option<Place>);

const FILLED: &str = "the place is emptied only when it is dropped";

impl BoxedContext {
    /// Takes a closure so that the box is found first, and the context is built in it, not copied.
    #[inline]
    pub(super) fn new(make: impl FnOnce() -> RequestContext) -> Self {
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        let mut place = spare.unwrap_or_default();
        place.get_or_insert_with(make);
        Self(Some(place))
    }
}

impl Deref for BoxedContext {
    type Target = RequestContext;

    #[inline]
    fn deref(&self) -> &RequestContext {
        self.0.as_deref().and_then(Option::as_ref).expect(FILLED)
    }
}

impl DerefMut for BoxedContext {
    #[inline]
    fn deref_mut(&mut self) -> &mut RequestContext {
        let place = self.0.as_deref_mut();
        place.and_then(Option::as_mut).expect(FILLED)
    }
}

impl Drop for BoxedContext {
    #[inline]
    fn drop(&mut self) {
        if let Some(mut place) = self.0.take() {
            *place = None;
            // `try_with` fails only while the thread is exiting.
            let _ = SPARE.try_with(|spare| spare.set(Some(place)));
        }
    }
}
