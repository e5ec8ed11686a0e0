//! The memory budget that all of an application's request bodies share.
//!
//! A body is charged only for the bytes that have arrived, so announcing a large Content-Length
//! costs nothing. Three rules make sure that bodies keep making progress:
//!
//! - A body may grow only while all of its remaining bytes would fit. So at least one body can
//!   always finish, and half-read bodies cannot deadlock.
//! - A new body must also leave room for the remaining bytes of every body that is arriving at a
//!   good pace. So a burst of uploads is read a few at a time, and the budget does not fill up with
//!   partly read bodies.
//! - While a faster sender is waiting, slow senders may hold only a quarter of the budget.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use super::pace::Tempo;
use crate::Limits;
use crate::util::lock;

/// A body of up to this many bytes is not counted, and so never waits.
pub(super) const UNCOUNTED: u64 = 128 << 10;

pub(crate) struct Budget {
    pub(super) capacity: u64,
    pub(super) timeout: Duration,
    ledger: Mutex<Ledger>,
}

/// The totals of all shares, and the queue of bodies that wait for room.
#[derive(Default)]
struct Ledger {
    total: Amounts,
    tickets: u64,
    queue: BTreeMap<Place, Waiter>,
}

#[derive(Clone, Copy, Default)]
struct Amounts {
    held: u64,
    /// The part of `held` that belongs to slow senders.
    held_slowly: u64,
    /// The bytes still expected from the bodies that are on pace.
    promised: u64,
}

/// A position in the queue. Bodies are ordered by rank, and then first come, first served.
type Place = (Rank, u64);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Begun,
    New,
    NewAndSlow,
}

struct Waiter {
    /// The most that the body can need beyond what it holds.
    rest: u64,
    expected: u64,
    is_slow: bool,
    waker: Waker,
}

/// One request's part of the budget. Dropping it releases the memory.
///
/// If the request has several inputs, such as a compressed body and its decoded form, they use the
/// same share, which covers the largest.
pub(crate) struct Share {
    pub(super) budget: Arc<Budget>,
    stake: Mutex<Stake>,
}

/// What one share has recorded in the ledger.
#[derive(Default)]
struct Stake {
    amounts: Amounts,
    place: Option<Place>,
}

/// A body's request for room: what is known about its size in bytes, and how fast it is arriving.
pub(super) struct Claim {
    pub(super) arrived: u64,
    pub(super) expected: u64,
    pub(super) at_most: u64,
    pub(super) tempo: Tempo,
}

/// The error for a slow sender whose share was taken away to make room for a faster one.
pub(super) struct Evicted;

impl Budget {
    pub(crate) fn new(limits: &Limits, largest_entity: u64) -> Self {
        Self {
            // The lower bound keeps `capacity / 4` above zero. The upper keeps sums from
            // overflowing.
            capacity: limits.body_memory_for(largest_entity).clamp(4, 1 << 44),
            timeout: limits.body_memory_timeout,
            ledger: Mutex::default(),
        }
    }

    pub(crate) fn share(self: &Arc<Self>) -> Arc<Share> {
        Arc::new(Share {
            budget: Arc::clone(self),
            stake: Mutex::default(),
        })
    }
}

impl Share {
    /// Charges the budget for the bytes that have arrived. Pending until there is room for them.
    pub(super) fn poll_cover(
        &self,
        cx: &mut Context<'_>,
        claim: &Claim,
    ) -> Poll<Result<(), Evicted>> {
        let capacity = self.budget.capacity;
        // Count a body as at most three quarters of the budget. A larger one then still fits, but
        // two such bodies never fit together.
        let counted = |bytes: u64| bytes.min(capacity - capacity / 4);
        let (arrived, expected) = (counted(claim.arrived), counted(claim.expected));
        let is_slow = claim.tempo == Tempo::Slow;

        let (mut stake, mut ledger) = (lock(&self.stake), lock(&self.budget.ledger));
        let mut held = stake.amounts.held;
        if is_slow && held > 0 && ledger.is_hogged(capacity) {
            ledger.record(capacity, &mut stake, Stake::default());
            return Poll::Ready(Err(Evicted));
        }
        let mut waits_at = None;
        if arrived > held {
            let waiter = Waiter {
                rest: counted(claim.at_most).saturating_sub(held),
                expected,
                is_slow,
                waker: cx.waker().clone(),
            };
            let place = ledger.enqueue(&mut stake, waiter);
            match (ledger.survey(capacity)).any(|(at, _, fits)| fits && at == place) {
                true => held = arrived,
                false => waits_at = Some(place),
            }
        }
        let is_promised = held > 0 && claim.tempo == Tempo::OnPace;
        let amounts = Amounts {
            held,
            held_slowly: if is_slow { held } else { 0 },
            promised: expected.saturating_sub(held) * u64::from(is_promised),
        };
        let place = waits_at;
        ledger.record(capacity, &mut stake, Stake { amounts, place });
        match waits_at {
            Some(_) => Poll::Pending,
            None => Poll::Ready(Ok(())),
        }
    }

    pub(super) fn holds_any(&self) -> bool {
        lock(&self.stake).amounts.held > 0
    }

    /// Keeps the memory already charged, but leaves the queue and stops reserving room for more.
    pub(super) fn stop_growing(&self) {
        let mut stake = lock(&self.stake);
        let mut kept = Stake::default();
        kept.amounts.held = stake.amounts.held;
        lock(&self.budget.ledger).record(self.budget.capacity, &mut stake, kept);
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        let mut stake = lock(&self.stake);
        if stake.amounts.held > 0 || stake.place.is_some() {
            lock(&self.budget.ledger).record(self.budget.capacity, &mut stake, Stake::default());
        }
    }
}

impl Ledger {
    fn enqueue(&mut self, stake: &mut Stake, waiter: Waiter) -> Place {
        let rank = match (stake.amounts.held, waiter.is_slow) {
            (1.., _) => Rank::Begun,
            (0, false) => Rank::New,
            (0, true) => Rank::NewAndSlow,
        };
        self.tickets += 1;
        let place = *stake.place.get_or_insert((rank, self.tickets));
        self.queue.insert(place, waiter);
        place
    }

    /// Lists the waiting bodies in order, each with whether it fits now. Ends after the first new
    /// body that has to wait, because later ones may not overtake it.
    fn survey(&self, capacity: u64) -> impl Iterator<Item = (Place, &Waiter, bool)> {
        let free = capacity.saturating_sub(self.total.held);
        let (mut spoken_for, mut is_blocked) = (self.total.promised, false);
        self.queue.iter().map_while(move |(&place, waiter)| {
            if is_blocked {
                return None;
            }
            if place.0 != Rank::Begun {
                spoken_for += waiter.expected;
                is_blocked = spoken_for > free;
            }
            Some((place, waiter, waiter.rest <= free && !is_blocked))
        })
    }

    /// Whether slow senders hold over a quarter of the budget while a faster sender waits.
    fn is_hogged(&self, capacity: u64) -> bool {
        self.total.held_slowly > capacity / 4
            && (self.survey(capacity)).any(|(_, waiter, fits)| !fits && !waiter.is_slow)
    }

    /// Replaces `stake` with `new` in the totals, and wakes the waiting bodies that now fit.
    fn record(&mut self, capacity: u64, stake: &mut Stake, new: Stake) {
        let (before, after, total) = (stake.amounts, new.amounts, &mut self.total);
        total.held = total.held - before.held + after.held;
        total.held_slowly = total.held_slowly - before.held_slowly + after.held_slowly;
        total.promised = total.promised - before.promised + after.promised;

        let left = stake.place.filter(|_| new.place.is_none());
        *stake = new;
        if let Some(place) = left {
            self.queue.remove(&place);
        }
        let has_shrunk = after.held + after.promised < before.held + before.promised;
        if has_shrunk || left.is_some_and(|(rank, _)| rank != Rank::Begun) {
            let fitting = self.survey(capacity).filter(|(_, _, fits)| *fits);
            fitting.for_each(|(_, waiter, _)| waiter.waker.wake_by_ref());
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const CAPACITY: u64 = 1000;

    /// Whether a body of `size` bytes, of which `arrived` have come, gets its room.
    fn cover(share: &Share, arrived: u64, size: u64, tempo: Tempo) -> Poll<Result<(), Evicted>> {
        let claim = Claim {
            arrived,
            expected: size,
            at_most: size,
            tempo,
        };
        share.poll_cover(&mut Context::from_waker(Waker::noop()), &claim)
    }

    proptest! {
        #[test]
        fn bodies_that_arrive_in_any_order_stay_in_the_budget_and_all_end(
            sizes in prop::collection::vec(1..2 * CAPACITY, 1..12),
            steps in prop::collection::vec((0..12_usize, 1..400_u64, 0..3_usize), 0..200),
        ) {
            let budget = Arc::new(Budget::new(&Limits::default().with_body_memory(CAPACITY), 0));
            let mut bodies: Vec<_> = sizes.iter().map(|&size| (budget.share(), 0, size)).collect();
            for (index, more, tempo) in steps {
                let index = index % bodies.len();
                let (share, covered, size) = &mut bodies[index];
                let arrived = (*covered + more).min(*size);
                let tempo = [Tempo::OnPace, Tempo::Lagging, Tempo::Slow][tempo];
                match cover(share, arrived, *size, tempo) {
                    Poll::Ready(Ok(())) => *covered = arrived,
                    Poll::Ready(Err(Evicted)) => *covered = 0,
                    Poll::Pending => {}
                }
                let counted = bodies.iter().map(|body| body.1.min(CAPACITY * 3 / 4));
                prop_assert!(counted.sum::<u64>() <= CAPACITY);
            }
            while !bodies.is_empty() {
                let count = bodies.len();
                bodies.retain(|(share, _, size)| cover(share, *size, *size, Tempo::OnPace).is_pending());
                prop_assert!(bodies.len() < count, "no body can end");
            }
            let Ledger { total, queue, .. } = &*lock(&budget.ledger);
            prop_assert_eq!((total.held, total.held_slowly, total.promised, queue.len()), (0, 0, 0, 0));
        }
    }
}
