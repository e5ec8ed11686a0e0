//! The memory that all of an application's request bodies may hold together.
//!
//! A body is charged only for the bytes that have arrived, so announcing a large one takes nothing.
//! Three rules keep the bodies moving:
//!
//! - A body may grow only while all the rest of it would fit. So one body can always finish, and
//!   half-read bodies never wait for each other in a circle.
//! - A new body also leaves room for the rest of each body that is arriving at a good pace. So a
//!   burst is read a few bodies at a time, and does not fill the budget with beginnings.
//! - While a faster sender waits, slow senders keep only a quarter of the budget.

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

#[derive(Default)]
struct Ledger {
    total: Amounts,
    tickets: u64,
    queue: BTreeMap<Place, Waiter>,
}

#[derive(Clone, Copy, Default)]
struct Amounts {
    held: u64,
    /// The part of `held` that slow senders have.
    held_slowly: u64,
    /// What is still to come of the bodies that are on pace.
    promised: u64,
}

/// Bodies wait by rank, and then in the order of their tickets.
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

/// One request's part of the budget, which is given back when this is dropped.
///
/// It covers the largest of the request's inputs: a compressed body and its decoded form share it.
pub(crate) struct Share {
    pub(super) budget: Arc<Budget>,
    stake: Mutex<Stake>,
}

#[derive(Default)]
struct Stake {
    amounts: Amounts,
    place: Option<Place>,
}

/// What a body knows of its size in bytes, and of its sender.
pub(super) struct Claim {
    pub(super) arrived: u64,
    pub(super) expected: u64,
    pub(super) at_most: u64,
    pub(super) tempo: Tempo,
}

/// The share of a slow sender was taken back for a faster one.
pub(super) struct Evicted;

impl Budget {
    pub(crate) fn new(limits: &Limits, largest_entity: u64) -> Self {
        Self {
            // The bounds keep a quarter above zero, and sums from overflowing.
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
    /// Charges the bytes that have arrived, once there is room for them.
    pub(super) fn poll_cover(
        &self,
        cx: &mut Context<'_>,
        claim: &Claim,
    ) -> Poll<Result<(), Evicted>> {
        let capacity = self.budget.capacity;
        // A larger body counts as three quarters. So it fits, but never beside another like it.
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

    /// Keeps what is held, and gives up the claim to more.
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

    /// Each waiting body and whether it fits, as far as the first new one that blocks the others.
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

    fn is_hogged(&self, capacity: u64) -> bool {
        self.total.held_slowly > capacity / 4
            && (self.survey(capacity)).any(|(_, waiter, fits)| !fits && !waiter.is_slow)
    }

    /// Replaces `stake`, and wakes the bodies that this makes room for.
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
