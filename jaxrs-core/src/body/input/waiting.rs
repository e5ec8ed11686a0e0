//! How an incoming body waits, for its sender or for memory, and when it times out.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use http::StatusCode;

use super::BodyInput;
use crate::HttpError;
use crate::body::budget::{Claim, Evicted, Share, UNCOUNTED};
use crate::body::pace::{Awaited, Pace, Tempo};
use crate::limits::MinRate;

/// The minimum rate and the memory budget that apply while a request's body is read into memory.
/// Neither applies to a response that the client reads.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    pub(crate) min_rate: MinRate,
    pub(crate) share: Option<Arc<Share>>,
}

impl BodyInput {
    /// Whether the body may be large enough to need a share of the budget.
    #[inline]
    pub(crate) fn may_be_large(&mut self) -> bool {
        let rest = self.source.size().upper();
        rest.is_none_or(|rest| self.received.saturating_add(rest) > UNCOUNTED)
    }

    /// The share to charge, if the body is being collected in memory and is large enough to count.
    #[inline]
    pub(super) fn charged_share(&self) -> Option<&Share> {
        let is_counted = self.received > UNCOUNTED && self.is_kept;
        self.terms.share.as_deref().filter(|_| is_counted)
    }

    /// Switches to streaming, so that the rest of the body is not charged to the budget.
    pub(crate) fn stop_keeping(&mut self) {
        if let Some(share) = self.charged_share() {
            share.stop_growing();
        }
        self.is_kept = false;
    }

    /// Waits until the budget covers what has arrived.
    #[inline(never)]
    pub(super) fn poll_memory(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), HttpError>> {
        let claim = self.claim();
        let Some(share) = self.charged_share() else {
            return Poll::Ready(Ok(()));
        };
        let timeout = share.budget.timeout;
        let detail = match share.poll_cover(cx, &claim) {
            Poll::Ready(Ok(())) => return Poll::Ready(Ok(())),
            Poll::Ready(Err(Evicted)) => {
                "the body arrives too slowly while others wait for the memory that it holds".into()
            }
            Poll::Pending => {
                let ticks = claim.tempo == Tempo::Slow && share.holds_any();
                ready!(self.poll_timeout(cx, Awaited::Memory, timeout, ticks));
                format!("the server had no memory free for the body within {timeout:?}")
            }
        };
        Poll::Ready(Err(HttpError::overloaded("body_memory", detail)))
    }

    /// Completes once the sender has stalled.
    pub(super) fn poll_stall(&mut self, cx: &mut Context<'_>) -> Poll<HttpError> {
        let (limit, ticks) = (self.limits.stall, self.charged_share().is_some());
        ready!(self.poll_timeout(cx, Awaited::Sender, limit, ticks));
        Poll::Ready(HttpError::past_limit(
            StatusCode::REQUEST_TIMEOUT,
            "stall_timeout",
            format!("the body stalled past the limit of {limit:?}"),
        ))
    }

    /// Checks the sender's rate after a chunk has arrived. Called only once the body has had to
    /// wait.
    #[inline(never)]
    pub(super) fn note_arrival(&mut self) -> Result<(), HttpError> {
        let (bytes, rate) = (self.unread.len() as u64, self.terms.min_rate);
        let expected = self.terms.share.is_some().then(|| self.claim().expected);
        let Some(pace) = &mut self.pace else {
            return Ok(());
        };
        let pause = pace.as_mut().end_wait();
        if !self.is_kept || self.source.has_ended() {
            return Ok(());
        }
        if let Some(expected) = expected {
            (pace.as_mut()).advance(pause, bytes as f64 / expected as f64);
        }
        if pace.as_mut().keeps_to(rate, pause, bytes) {
            return Ok(());
        }
        let least = rate.bytes_per_second;
        Err(HttpError::past_limit(
            StatusCode::REQUEST_TIMEOUT,
            "min_body_rate",
            format!("the body arrives more slowly than the limit of {least} bytes a second"),
        ))
    }

    fn claim(&mut self) -> Claim {
        // Another library's extractor may read past the limit, for example when it writes to a
        // file.
        let limit = self.limits.in_memory;
        let arrived = self.received.min(limit);
        let rest = match self.source.has_ended() {
            true => Some(0),
            false => self.source.size().upper(),
        };
        let announced = rest.map(|rest| arrived.saturating_add(rest).min(limit));
        // For a body of unknown length, expect a sixteenth of the budget, so that sixteen can start
        // at once.
        let guess = (self.terms.share.as_ref()).map_or(0, |share| share.budget.capacity / 16);
        let pace = self.pace.as_deref().filter(|_| rest != Some(0));
        Claim {
            arrived,
            expected: announced.unwrap_or(guess.clamp(arrived, limit)),
            at_most: announced.filter(|_| !self.may_expand).unwrap_or(limit),
            tempo: pace.map_or(Tempo::OnPace, Pace::tempo),
        }
    }

    fn poll_timeout(
        &mut self,
        cx: &mut Context<'_>,
        awaited: Awaited,
        timeout: Duration,
        ticks: bool,
    ) -> Poll<()> {
        if self.pace.is_none() {
            self.pace = Pace::start();
        }
        let pace = self.pace.as_mut().map(Pin::as_mut);
        pace.map_or(Poll::Pending, |pace| {
            pace.poll_timeout(cx, awaited, timeout, ticks)
        })
    }
}
