//! Lets several responses share an entity that cannot be cloned. See `HttpError::to_response`.

use std::sync::{Arc, Mutex};

use super::{Entity, Value};
use crate::Problem;
use crate::util::lock;

/// Hands out an entity any number of times, until one of the holders needs to own it.
#[derive(Clone)]
pub(crate) struct Lender(Arc<Mutex<Option<Arc<Entity>>>>);

/// One holder's shared reference to the entity. That is enough for a serde format to write it.
pub(super) struct Loan {
    entity: Arc<Entity>,
    lender: Lender,
}

impl Lender {
    pub(crate) fn new(entity: Entity) -> Self {
        Self(Arc::new(Mutex::new(Some(Arc::new(entity)))))
    }

    /// Returns a clone of text, bytes or a problem, and a shared reference to any other entity.
    /// Returns `None` once a holder has claimed the entity.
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

    /// Takes sole ownership of the entity, if it is a `T` and no other holder is left. The lender
    /// can then no longer lend it.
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
