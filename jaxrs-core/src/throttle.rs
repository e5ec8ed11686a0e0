//! A limit on how often a log line is written.

use std::fmt;
use std::sync::Mutex;
use std::time::Duration;

use tokio::time::Instant;

use crate::log::log_warning;
use crate::util::lock;

const INTERVAL: Duration = Duration::from_secs(10);

/// Lets one kind of log line through at most once in ten seconds, so that an overload does not
/// flood the log as well.
#[derive(Debug, Default)]
pub struct Throttle(Mutex<State>);

#[derive(Debug, Default)]
struct State {
    last_line: Option<Instant>,
    suppressed: u64,
}

impl Throttle {
    /// Counts an event. Returns `None` if it should not be logged, and otherwise the number of
    /// events suppressed since the last line.
    #[cold]
    pub fn admit(&self) -> Option<u64> {
        let (mut state, now) = (lock(&self.0), Instant::now());
        if state.last_line.is_some_and(|last| now - last < INTERVAL) {
            state.suppressed += 1;
            return None;
        }
        state.last_line = Some(now);
        Some(std::mem::take(&mut state.suppressed))
    }

    /// Logs a warning unless it is throttled. Without a subscriber, the warning goes to stderr.
    #[cold]
    pub fn warn(&self, message: fmt::Arguments<'_>) {
        match self.admit() {
            None => {}
            Some(0) => log_warning(&message.to_string()),
            Some(count) => log_warning(&format!("{message} ({count} more since the last report)")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_line_passes_once_in_ten_seconds_with_a_count_of_the_others() {
        let throttle = Throttle::default();
        let mut admitted = Vec::new();
        for second in 0..=20 {
            admitted.extend(throttle.admit().map(|suppressed| (second, suppressed)));
            tokio::time::advance(Duration::from_secs(1)).await;
        }
        assert_eq!(admitted, [(0, 0), (10, 9), (20, 9)]);
    }
}
