//! One request's values, how it has fared, and who is to be told when it ends.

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

/// Only a request that uses any of this has one.
#[derive(Default)]
pub(crate) struct Life(Mutex<State>);

#[derive(Default)]
struct State {
    /// In the order of creation.
    slots: Vec<Slot>,
    /// The request on whose behalf this one looks a URI up.
    outer: Option<Arc<Life>>,
    listeners: Vec<Box<dyn FnOnce(Outcome) + Send>>,
    /// Set once the head is on its way.
    status: Option<StatusCode>,
    has_failed: bool,
    /// Whether work was cut off in the middle, so that no value can be trusted to finish.
    is_broken: bool,
    is_body_complete: bool,
    /// From the start of a `#[run_to_completion]` method until the values have been finished.
    awaited: Vec<Unfinished>,
}

struct Slot {
    of: TypeModel,
    held: Held,
    finish: Option<Arc<Finish>>,
}

enum Held {
    /// Its `create` is running, or was cut off.
    Unmade,
    Failed(ValueFailed),
    Ready(Stored),
    Lent,
    Finished,
    /// It is the outer request's.
    Outer(Arc<Life>),
}

impl Life {
    /// Whether the value has been asked for before; an error if it could not be made then.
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

    /// Takes the next place in the order of creation. Its value is then passed to `settle`.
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

    /// A value that comes back too late is dropped, outside the lock.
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

    /// Work was dropped in the middle, though the request goes on.
    pub(crate) fn note_cut_off(&self) {
        let mut state = lock(&self.0);
        (state.has_failed, state.is_broken) = (true, true);
    }

    pub(crate) fn has_values_to_finish(&self) -> bool {
        lock(&self.0).slots.iter().any(|slot| slot.finish.is_some())
    }

    /// The latest value that has yet to be finished, if the response gets `status`.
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

    pub(crate) fn complete_under(&self, awaited: impl Iterator<Item = Unfinished>) {
        lock(&self.0).awaited.extend(awaited);
    }

    pub(crate) fn must_complete(&self) -> bool {
        !lock(&self.0).awaited.is_empty()
    }

    pub(crate) fn note_complete_body(&self) {
        lock(&self.0).is_body_complete = true;
    }

    pub(crate) fn listen(&self, listener: Box<dyn FnOnce(Outcome) + Send>) {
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

/// A value whose turn it is to be finished.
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

/// A request's own hold on its life, which ends when this is dropped. A lease may outlast that, on
/// a thread that could not be stopped.
#[derive(Default)]
pub(crate) struct OwnLife(Arc<Life>);

impl OwnLife {
    /// For a lookup that `outer` makes.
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

/// A panic in a user's `Drop` has been reported by the panic hook, and must not reach the server.
fn drop_quietly<T>(value: T) {
    let _ = catch_unwind(AssertUnwindSafe(|| drop(value)));
}
