//! The clock of an incoming body: how long it has waited, and how far its sender lags behind.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep};

use crate::limits::MinRate;

/// A sender is on pace if its whole body would arrive within this time.
const GOOD_TIME: Duration = Duration::from_secs(30);
/// The lag from which a sender is [`Tempo::Lagging`].
const LAGGING: Duration = Duration::from_millis(250);
/// The lag from which a sender is [`Tempo::Slow`].
const SLOW: Duration = Duration::from_secs(5);

/// A timer is never set further ahead, so that no deadline overflows.
const LONGEST_SLEEP: Duration = Duration::from_secs(86_400);

/// How a sender compares with the pace at which its body would take [`GOOD_TIME`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tempo {
    OnPace,
    Lagging,
    Slow,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Awaited {
    Sender,
    Memory,
}

pin_project_lite::pin_project! {
    /// Only the time spent waiting for the sender counts against it, and being early earns nothing.
    pub(super) struct Pace {
        #[pin]
        timer: Sleep,
        wait: Option<(Awaited, Instant)>,
        behind_min_rate: Duration,
        behind_good_pace: Duration,
    }
}

impl Pace {
    /// There is no clock outside a tokio runtime.
    pub(super) fn start() -> Option<Pin<Box<Self>>> {
        tokio::runtime::Handle::try_current().ok()?;
        Some(Box::pin(Self {
            timer: sleep(LONGEST_SLEEP),
            wait: None,
            behind_min_rate: Duration::ZERO,
            behind_good_pace: Duration::ZERO,
        }))
    }

    /// Completes once the wait has lasted for `timeout`. With `ticks`, it wakes the task meanwhile,
    /// so that a change of [tempo](Self::tempo) is noticed.
    pub(super) fn poll_timeout(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        awaited: Awaited,
        timeout: Duration,
        ticks: bool,
    ) -> Poll<()> {
        let (mut this, now) = (self.project(), Instant::now());
        this.wait.take_if(|(before, _)| *before != awaited);
        let (_, since) = *this.wait.get_or_insert((awaited, now));
        let left = timeout.saturating_sub(now - since);
        if left.is_zero() {
            return Poll::Ready(());
        }
        let step = left.min(if ticks { LAGGING } else { LONGEST_SLEEP });
        this.timer.as_mut().reset(now + step);
        if this.timer.poll(cx).is_ready() {
            cx.waker().wake_by_ref();
        }
        Poll::Pending
    }

    /// Ends the wait, and returns for how long the sender had paused.
    pub(super) fn end_wait(self: Pin<&mut Self>) -> Duration {
        let pause = self.pause();
        *self.project().wait = None;
        pause
    }

    /// Counts `bytes` that came after `pause`, and tells whether the sender still keeps to `rate`.
    pub(super) fn keeps_to(
        self: Pin<&mut Self>,
        rate: MinRate,
        pause: Duration,
        bytes: u64,
    ) -> bool {
        let earned = seconds(bytes as f64 / f64::from(rate.bytes_per_second));
        // A few long silences, as of a phone in a tunnel, are for the stall timeout to judge.
        let lost = pause.min(rate.grace() / 4);
        let lag = self.project().behind_min_rate;
        *lag = (*lag + lost).saturating_sub(earned);
        *lag <= rate.grace()
    }

    /// Counts the `fraction` of the whole body that came after `pause`.
    pub(super) fn advance(self: Pin<&mut Self>, pause: Duration, fraction: f64) {
        let earned = seconds(GOOD_TIME.as_secs_f64() * fraction);
        let lag = self.project().behind_good_pace;
        // The cap lets a sender that speeds up lose its bad name.
        *lag = (*lag + pause).saturating_sub(earned).min(2 * SLOW);
    }

    pub(super) fn tempo(&self) -> Tempo {
        match self.behind_good_pace + self.pause() {
            lag if lag >= SLOW => Tempo::Slow,
            lag if lag >= LAGGING => Tempo::Lagging,
            _ => Tempo::OnPace,
        }
    }

    fn pause(&self) -> Duration {
        match self.wait {
            Some((Awaited::Sender, since)) => since.elapsed(),
            _ => Duration::ZERO,
        }
    }
}

/// A division by a rate of zero gives the longest time.
fn seconds(count: f64) -> Duration {
    Duration::try_from_secs_f64(count).unwrap_or(Duration::MAX)
}
