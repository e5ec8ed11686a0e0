//! Per-request state: the request-scoped values, the outcome so far, and the `on_end` listeners.

use std::any::TypeId;
use std::mem;
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use http::StatusCode;

use super::{Creator, Finish, Lease, Outcome, Stored, ValueFailed};
use crate::Error;
use crate::application::Unfinished;
use crate::error::{Panic, TimedOut};
use crate::model::TypeModel;
use crate::util::lock;

/// Created on first use, so a request that needs none of this state does not pay for it.
#[derive(Default)]
pub(crate) struct Life(Mutex<State>);

#[derive(Default)]
struct State {
    /// In the order of creation.
    slots: Vec<Slot>,
    /// For a `ResourceContext` lookup, the request that makes the lookup.
    outer: Option<Arc<Life>>,
    listeners: Vec<Box<dyn FnOnce(Outcome) + Send>>,
    /// Set once the response head is being sent.
    status: Option<StatusCode>,
    has_failed: bool,
    /// Whether work was interrupted, as by a panic or a time-out. Values may then be in an
    /// inconsistent state, so they are dropped without `finish`.
    is_broken: bool,
    is_body_complete: bool,
    /// Makes shutdown wait. Held from the start of a `#[run_to_completion]` method until the values
    /// have been finished.
    awaited: Vec<Unfinished>,
}

struct Slot {
    of: TypeModel,
    held: Held,
    finish: Option<Arc<Finish>>,
}

enum Held {
    /// The value's `create` is running, or was interrupted.
    Unmade,
    Failed(ValueFailed),
    Ready(Stored),
    Lent,
    Finished,
    /// The value belongs to the outer request.
    Outer(Arc<Life>),
}

impl Life {
    /// Whether the request already has a slot for this value, or can borrow the outer request's. If
    /// an earlier `create` failed, returns that error.
    pub(crate) fn knows(&self, creator: &Creator) -> Result<bool, Error> {
        let mut state = lock(&self.0);
        if let Some(slot) = state.slots.iter().find(|slot| slot.of == creator.of) {
            return match &slot.held {
                Held::Failed(failure) => Err(failure.clone().into()),
                _ => Ok(true),
            };
        }
        let outer = state.outer.clone();
        let outer = outer.filter(|outer| !creator.found.reads_uri && outer.can_lend(creator.of));
        let Some(outer) = outer else { return Ok(false) };
        state.slots.push(Slot {
            of: creator.of,
            held: Held::Outer(outer),
            finish: None,
        });
        Ok(true)
    }

    fn can_lend(&self, of: TypeModel) -> bool {
        let is_free = |slot: &Slot| matches!(slot.held, Held::Ready(_) | Held::Outer(_));
        let state = lock(&self.0);
        state
            .slots
            .iter()
            .any(|slot| slot.of == of && is_free(slot))
    }

    /// Reserves the next slot in the order of creation. Pass the result of `create` to `settle`.
    pub(crate) fn reserve(&self, creator: &Creator) -> Result<usize, Error> {
        let mut state = lock(&self.0);
        if state.status.is_some() && creator.finish.is_some() {
            let of = creator.of;
            return Err(format!("it is too late to make a `{of}`: the head has been sent").into());
        }
        state.slots.push(Slot {
            of: creator.of,
            held: Held::Unmade,
            finish: creator.finish.clone(),
        });
        Ok(state.slots.len() - 1)
    }

    pub(crate) fn settle(
        &self,
        index: usize,
        made: Result<Stored, ValueFailed>,
    ) -> Result<(), Error> {
        let (held, result) = match made {
            Ok(value) => (Held::Ready(value), Ok(())),
            Err(failure) => (Held::Failed(failure.clone()), Err(failure.into())),
        };
        if let Some(slot) = lock(&self.0).slots.get_mut(index) {
            slot.held = held;
        }
        result
    }

    pub(crate) fn lease<T: 'static>(
        self: &Arc<Self>,
        is_exclusive: bool,
    ) -> Result<Lease<T>, Error> {
        let mut state = lock(&self.0);
        let mut slots = state.slots.iter_mut().enumerate();
        let Some((index, slot)) = slots.find(|(_, slot)| slot.of.id == TypeId::of::<T>()) else {
            return Err(unavailable(TypeModel::of::<T>(), "has not been made"));
        };
        let why = match &mut slot.held {
            Held::Ready(Stored::Shared(value)) if !is_exclusive => {
                return Ok(Lease::new(Stored::Shared(Arc::clone(value)), None));
            }
            Held::Ready(value) => match value.is_unique().then(|| slot.take(Held::Lent)) {
                Some(Some(value)) => return Ok(Lease::new(value, Some((Arc::clone(self), index)))),
                _ => IN_USE,
            },
            Held::Outer(outer) => return outer.lease(is_exclusive),
            Held::Failed(failure) => return Err(failure.clone().into()),
            Held::Lent => IN_USE,
            Held::Unmade => "was cut off while it was being made",
            Held::Finished => "has been finished",
        };
        Err(unavailable(slot.of, why))
    }

    /// Returns a lent value to its slot. If the slot no longer expects it, the value is dropped
    /// after the lock is released.
    pub(super) fn give_back(&self, index: usize, value: Stored) {
        let mut state = lock(&self.0);
        match state.slots.get_mut(index) {
            Some(slot) if matches!(slot.held, Held::Lent) => slot.held = Held::Ready(value),
            _ => drop(state),
        }
    }

    pub(crate) fn note_failure(&self, error: &Error) {
        let mut state = lock(&self.0);
        state.has_failed = true;
        state.is_broken |= error
            .chain()
            .any(|link| link.is::<Panic>() || link.is::<TimedOut>());
    }

    /// Records that work was interrupted, although the request continues.
    pub(crate) fn note_cut_off(&self) {
        let mut state = lock(&self.0);
        (state.has_failed, state.is_broken) = (true, true);
    }

    pub(crate) fn has_values_to_finish(&self) -> bool {
        lock(&self.0).slots.iter().any(|slot| slot.finish.is_some())
    }

    /// Takes the most recently created value that still needs its `finish`. `status` is the
    /// response's status.
    pub(crate) fn next_to_finish(&self, status: StatusCode) -> Option<Result<Due, Error>> {
        loop {
            let mut state = lock(&self.0);
            let (has_failed, is_broken) = (state.has_failed, state.is_broken);
            let (slot, finish) = state.slots.iter_mut().rev().find_map(|slot| {
                let is_made = matches!(slot.held, Held::Ready(_) | Held::Lent);
                let finish = slot.finish.take_if(|_| is_made)?;
                Some((slot, finish))
            })?;
            let (of, value) = (slot.of, slot.take(Held::Finished));
            drop(state);
            if is_broken {
                drop_quietly(value);
                continue;
            }
            let due = value.map(|value| Due {
                finish,
                value,
                outcome: Outcome {
                    status: Some(status),
                    has_failed,
                },
            });
            return Some(due.ok_or_else(|| unavailable(of, IN_USE)));
        }
    }

    pub(crate) fn note_head(&self, status: StatusCode) {
        let mut state = lock(&self.0);
        state.status = Some(status);
        state.awaited.clear();
    }

    pub(crate) fn delay_shutdown(&self, awaited: impl Iterator<Item = Unfinished>) {
        lock(&self.0).awaited.extend(awaited);
    }

    pub(crate) fn must_complete(&self) -> bool {
        !lock(&self.0).awaited.is_empty()
    }

    pub(crate) fn note_complete_body(&self) {
        lock(&self.0).is_body_complete = true;
    }

    pub(crate) fn add_end_listener(&self, listener: Box<dyn FnOnce(Outcome) + Send>) {
        lock(&self.0).listeners.push(listener);
    }

    fn end(&self) {
        let state = mem::take(&mut *lock(&self.0));
        let outcome = Outcome {
            status: state.status,
            has_failed: state.has_failed || !state.is_body_complete,
        };
        state.slots.into_iter().rev().for_each(drop_quietly);
        for listener in state.listeners {
            let _ = catch_unwind(AssertUnwindSafe(|| listener(outcome)));
        }
    }
}

impl Slot {
    fn take(&mut self, left: Held) -> Option<Stored> {
        match mem::replace(&mut self.held, left) {
            Held::Ready(value) => Some(value),
            _ => None,
        }
    }
}

/// A value that is ready for its `finish` call.
pub(crate) struct Due {
    finish: Arc<Finish>,
    value: Stored,
    outcome: Outcome,
}

impl Due {
    pub(crate) async fn finish(self) -> Result<(), Error> {
        let result = (self.finish.call)(self.value, self.outcome).await;
        result.map_err(|error| ValueFailed::new(error, self.finish.returns.derived).into())
    }
}

/// The request's owning handle to its [`Life`]. Dropping the handle ends the request. A lease may
/// outlive the handle, on a blocking thread that could not be stopped.
#[derive(Default)]
pub(crate) struct OwnLife(Arc<Life>);

impl OwnLife {
    /// Creates the state for a `ResourceContext` lookup that the request `outer` makes.
    pub(crate) fn within(outer: Arc<Life>) -> Self {
        Self(Arc::new(Life(Mutex::new(State {
            outer: Some(outer),
            ..State::default()
        }))))
    }
}

impl Deref for OwnLife {
    type Target = Arc<Life>;

    fn deref(&self) -> &Arc<Life> {
        &self.0
    }
}

impl Drop for OwnLife {
    fn drop(&mut self) {
        self.0.end();
    }
}

const IN_USE: &str = "is in use elsewhere";

fn unavailable(of: TypeModel, why: &str) -> Error {
    format!("the request's `{of}` {why}").into()
}

/// Drops `value`, and swallows any panic in the user's `Drop`. The panic hook has already reported
/// the panic, and it must not reach the server.
fn drop_quietly<T>(value: T) {
    let _ = catch_unwind(AssertUnwindSafe(|| drop(value)));
}
