//! Tracks whether a connection is busy and whether its client is reading, for the idle and stall
//! timeouts.
//!
//! hyper's own head timeout covers only HTTP/1, and sets a timer for every request. Here a request
//! only holds a reference count, and one slow timer per connection samples the count.

use std::{
    sync::{
        Arc, Weak,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use tokio::time::sleep;

use super::shutdown::Stopping;

struct State {
    /// A [`Busy`] guard has been dropped since the last sample.
    has_worked: AtomicBool,
    /// The server chose to close the connection while it was idle.
    is_dismissed: AtomicBool,
    /// How many [`Unsent`] guards there are.
    unsent: AtomicUsize,
    /// The client has taken some data since the last sample.
    has_sent: AtomicBool,
    /// A response has started before its request's body had ended. From then on, the connection can
    /// look idle while it is still in the middle of a request.
    has_answered_early: AtomicBool,
    stopping: Stopping,
}

/// Hands out [`Busy`] guards. Only this value and the guards hold the `Arc`, so a strong count
/// above 1 means that a guard exists.
pub(super) struct Activity(Arc<State>);

impl Activity {
    pub(super) fn new(stopping: Stopping) -> Self {
        Self(Arc::new(State {
            has_worked: false.into(),
            is_dismissed: false.into(),
            unsent: 0.into(),
            has_sent: false.into(),
            has_answered_early: false.into(),
            stopping,
        }))
    }

    #[inline]
    pub(super) fn busy(&self) -> Busy {
        Busy(self.0.clone())
    }

    pub(super) fn monitor(&self) -> Monitor {
        Monitor(Arc::downgrade(&self.0))
    }
}

/// A guard that keeps its connection from being closed as idle.
pub(super) struct Busy(Arc<State>);

impl Busy {
    pub(super) fn stopping(&self) -> Stopping {
        self.0.stopping.clone()
    }

    #[inline]
    pub(super) fn unsent(&self) -> Unsent {
        self.0.unsent.fetch_add(1, Relaxed);
        Unsent(Self(self.0.clone()))
    }

    pub(super) fn note_early_answer(&self) {
        self.0.has_answered_early.store(true, Relaxed);
    }

    pub(super) fn is_dismissed(&self) -> bool {
        self.0.is_dismissed.load(Relaxed)
    }
}

impl Drop for Busy {
    #[inline]
    fn drop(&mut self) {
        self.0.has_worked.store(true, Relaxed);
    }
}

/// A guard held for response data that the client has not yet taken.
pub(super) struct Unsent(Busy);

impl Unsent {
    #[inline]
    pub(super) fn note_progress(&self) {
        self.0.0.has_sent.store(true, Relaxed);
    }
}

impl Drop for Unsent {
    #[inline]
    fn drop(&mut self) {
        self.note_progress();
        self.0.0.unsent.fetch_sub(1, Relaxed);
    }
}

/// Observes an [`Activity`] without making the connection look busy.
#[derive(Clone)]
pub(super) struct Monitor(Weak<State>);

impl Monitor {
    /// Makes a guard. Returns `None` once the connection has been upgraded and has left the server.
    pub(super) fn busy(&self) -> Option<Busy> {
        self.0.upgrade().map(Busy)
    }

    /// Whether every request so far is known to have been read, answered and sent in full.
    pub(super) fn is_between_requests(&self) -> bool {
        let has_read_all = |state: Arc<State>| !state.has_answered_early.load(Relaxed);
        self.0.strong_count() == 1 && self.0.upgrade().is_some_and(has_read_all)
    }

    /// Completes once the connection has been idle for `samples` periods in a row.
    pub(super) async fn idle_for(&self, samples: u32, period: Duration) {
        holds_for(samples, period, || !self.sample()).await;
    }

    /// Completes after `samples` periods in a row in which data was waiting and the client took
    /// none.
    pub(super) async fn stalled_for(&self, samples: u32, period: Duration) {
        let is_stalled = |state: Arc<State>| {
            !state.has_sent.swap(false, Relaxed) && state.unsent.load(Relaxed) > 0
        };
        // One extra sample, because the data may have begun to wait just before the first.
        holds_for(samples + 1, period, || {
            self.0.upgrade().is_some_and(is_stalled)
        })
        .await;
    }

    /// Notes that the server is about to close the connection.
    pub(super) fn dismiss(&self) {
        let is_idle = self.0.strong_count() <= 1;
        if let Some(state) = self.0.upgrade() {
            state.is_dismissed.store(is_idle, Relaxed);
            state.has_worked.store(false, Relaxed);
        }
    }

    /// Whether the connection has been busy at any time since the last call.
    fn sample(&self) -> bool {
        self.0.strong_count() > 1
            || self
                .0
                .upgrade()
                .is_some_and(|state| state.has_worked.swap(false, Relaxed))
    }
}

async fn holds_for(samples: u32, period: Duration, holds: impl Fn() -> bool) {
    // A timeout of zero must not turn this into a loop that never yields.
    let period = period.max(Duration::from_millis(1));
    let mut in_a_row = 0;
    while in_a_row < samples {
        sleep(period).await;
        in_a_row = if holds() { in_a_row + 1 } else { 0 };
    }
}
