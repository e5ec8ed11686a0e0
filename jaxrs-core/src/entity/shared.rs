//! An entity that several responses hold, although it cannot be cloned.

use std::sync::{Arc, Mutex};

use super::{Entity, Value};
use crate::Problem;
use crate::util::lock;

/// Hands out an entity any number of times, until one of the holders needs to own it.
#[derive(Clone)]
pub(crate) struct Lender(Arc<Mutex<Option<Arc<Entity>>>>);

/// One holder's share. Serde formats need no more than this.
pub(super) struct Loan {
    entity: Arc<Entity>,
    lender: Lender,
}

impl Lender {
    pub(crate) fn new(entity: Entity) -> Self {
        Self(Arc::new(Mutex::new(Some(Arc::new(entity)))))
    }

    /// A copy of text, bytes or a problem, or else a share. `None` once a holder has taken it.
    pub(crate) fn lend(&self) -> Option<Entity> {
        let entity = lock(&self.0).clone()?;
        Some(match (&entity.0, entity.downcast_ref::<Problem>()) {
            (Value::Text(text), _) => text.clone().into(),
            (Value::Bytes(bytes), _) => bytes.clone().into(),
            (_, Some(problem)) => problem.clone().into(),
            _ => Entity(Value::Lent(Box::new(Loan {
                entity,
                lender: self.clone(),
            }))),
        })
    }
}

impl Loan {
    pub(super) fn entity(&self) -> &Entity {
        &self.entity
    }

    /// The entity to change or take, if it is a `T` and no other holder is left. The lender then
    /// has it no more.
    pub(super) fn claim<T: 'static>(&mut self) -> Option<&mut Entity> {
        let mut lenders = lock(&self.lender.0);
        let holders = Arc::strong_count(&self.entity) - usize::from(lenders.is_some());
        if holders > 1 || !self.entity.entity_type().is::<T>() {
            return None;
        }
        *lenders = None;
        Arc::get_mut(&mut self.entity)
    }
}
