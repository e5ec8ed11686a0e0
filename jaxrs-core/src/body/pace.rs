//! Times an incoming body: how long it has been waiting, and how far its sender has fallen behind.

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

/// The timer is never set further ahead than this, so that its deadline cannot overflow.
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
    /// The timer of one body, and its sender's lag. Only time spent waiting for the sender adds to
    /// the lag. Sending fast reduces the lag to zero, but earns no credit for later.
    pub(super) struct Pace {
        #[pin]
        timer: Sleep,
        wait: Option<(Awaited, Instant)>,
        behind_min_rate: Duration,
        behind_good_pace: Duration,
    }
}

impl Pace {
    /// Returns `None` outside a tokio runtime, where there are no timers.
    pub(super) fn start() -> Option<Pin<Box<Self>>> {
        tokio::runtime::Handle::try_current().ok()?;
        Some(Box::pin(Self {
            timer: sleep(LONGEST_SLEEP),
            wait: None,
            behind_min_rate: Duration::ZERO,
            behind_good_pace: Duration::ZERO,
        }))
    }

    /// Completes once the wait has lasted for `timeout`. If `ticks` is set, it also wakes the task
    /// at intervals, so that a change of [tempo](Self::tempo) is noticed.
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

    /// Records that `bytes` arrived after `pause`, and returns whether the sender still meets
    /// `rate`.
    pub(super) fn keeps_to(
        self: Pin<&mut Self>,
        rate: MinRate,
        pause: Duration,
        bytes: u64,
    ) -> bool {
        let earned = seconds(bytes as f64 / f64::from(rate.bytes_per_second));
        // Cap what one pause costs. A few long silences, as from a phone in a tunnel, are left to
        // the stall timeout.
        let lost = pause.min(rate.grace() / 4);
        let lag = self.project().behind_min_rate;
        *lag = (*lag + lost).saturating_sub(earned);
        *lag <= rate.grace()
    }

    /// Records that `fraction` of the whole body arrived after `pause`.
    pub(super) fn advance(self: Pin<&mut Self>, pause: Duration, fraction: f64) {
        let earned = seconds(GOOD_TIME.as_secs_f64() * fraction);
        let lag = self.project().behind_good_pace;
        // Cap the lag, so that a slow sender that speeds up can stop counting as slow.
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

/// Converts seconds to a `Duration`. Dividing by a rate of zero gives infinity, and so the maximum.
fn seconds(count: f64) -> Duration {
    Duration::try_from_secs_f64(count).unwrap_or(Duration::MAX)
}
