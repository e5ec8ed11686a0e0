//! A counter with a maximum, for limits on concurrent work.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) struct Cap {
    pub(crate) max: usize,
    taken: AtomicUsize,
}

/// One unit of a [`Cap`], which is given back on drop.
pub(crate) struct Slot(Arc<Cap>);

impl Cap {
    pub(super) fn new(max: usize) -> Arc<Self> {
        Arc::new(Self {
            max,
            taken: 0.into(),
        })
    }

    pub(crate) fn try_take(self: &Arc<Self>) -> Option<Slot> {
        let one_more = |taken| (taken < self.max).then(|| taken + 1);
        self.taken.fetch_update(Relaxed, Relaxed, one_more).ok()?;
        Some(Slot(Arc::clone(self)))
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.taken.fetch_sub(1, Relaxed);
    }
}
