use std::time::Duration;

use tokio::time::Instant;

/// When a request's time is up.
#[derive(Clone, Copy)]
pub(crate) struct Deadline {
    pub(crate) at: Instant,
    start: Instant,
}

impl Deadline {
    /// Returns `None` if `allowed` is too long to represent, such as `Duration::MAX`.
    pub(crate) fn after(allowed: Duration) -> Option<Self> {
        let start = Instant::now();
        let at = start.checked_add(allowed)?;
        // tokio's timer rounds the deadline up, so leave room for that.
        at.checked_add(Duration::from_secs(1))?;
        Some(Self { at, start })
    }

    pub(crate) fn allowed(&self) -> Duration {
        self.at - self.start
    }
}
