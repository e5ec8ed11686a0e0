//! Whether a connection is at work and its client is reading, which decides when it times out.
//!
//! hyper's head timeout covers only HTTP/1, and sets a timer for every request. Here a request only
//! holds a reference count, and one slow timer per connection samples it.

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
    /// Some work has ended since the last sample.
    has_worked: AtomicBool,
    /// The server chose to close the connection while it had no work.
    is_dismissed: AtomicBool,
    /// How many [`Unsent`] guards there are.
    unsent: AtomicUsize,
    /// The client has taken some data since the last sample.
    has_sent: AtomicBool,
    /// A response has started before its request's body had ended, so the connection can be
    /// without work and yet in the middle of a request.
    has_answered_early: AtomicBool,
    stopping: Stopping,
}

/// Hands out [`Busy`] guards. It is their only other owner, so the count of references tells whether
/// any exist.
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

/// Keeps a connection from timing out for as long as it lives.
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

/// Stands for data that waits for the client to take it.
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

/// Observes an [`Activity`] without counting as work.
#[derive(Clone)]
pub(super) struct Monitor(Weak<State>);

impl Monitor {
    /// A guard, unless the connection has been upgraded and is no longer the server's.
    pub(super) fn busy(&self) -> Option<Busy> {
        self.0.upgrade().map(Busy)
    }

    /// Whether every request so far is known to have been read, answered and sent in full.
    pub(super) fn is_between_requests(&self) -> bool {
        let has_read_all = |state: Arc<State>| !state.has_answered_early.load(Relaxed);
        self.0.strong_count() == 1 && self.0.upgrade().is_some_and(has_read_all)
    }

    /// Completes after `samples` periods in a row without work.
    pub(super) async fn idle_for(&self, samples: u32, period: Duration) {
        holds_for(samples, period, || !self.sample()).await;
    }

    /// Completes after `samples` periods in a row in which data waited and none was taken.
    pub(super) async fn stalled_for(&self, samples: u32, period: Duration) {
        let is_stalled = |state: Arc<State>| {
            !state.has_sent.swap(false, Relaxed) && state.unsent.load(Relaxed) > 0
        };
        // The data may have begun to wait just before the first sample.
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

    /// Whether there has been any work since the last call.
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
