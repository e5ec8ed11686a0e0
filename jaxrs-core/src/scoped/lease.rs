//! Lends a request-scoped value to a method or provider.
//!
//! A lease owns the value, and returns it to the request when dropped. Because a lease does not
//! borrow the request, a method can take both the value and the request, and a `#[blocking]` method
//! can move the value to its thread.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::Life;
use crate::util::opaque_debug;

/// A request-scoped value with its type erased.
#[doc(hidden)]
pub enum Stored {
    /// A `Sync` value, which can be lent to several readers at once.
    Shared(Arc<dyn Any + Send + Sync>),
    Exclusive(Box<dyn Any + Send>),
}

impl Stored {
    pub(super) fn is_unique(&mut self) -> bool {
        self.get_mut().is_some()
    }

    fn get(&self) -> &dyn Any {
        match self {
            Self::Shared(value) => &**value,
            Self::Exclusive(value) => &**value,
        }
    }

    fn get_mut(&mut self) -> Option<&mut dyn Any> {
        match self {
            Self::Shared(value) => Some(Arc::get_mut(value)?),
            Self::Exclusive(value) => Some(&mut **value),
        }
    }

    /// Each value is stored in an `Option`, so that it can be moved out of an `Arc<dyn Any>`.
    pub fn shared<T: Send + Sync + 'static>(value: T) -> Self {
        Self::Shared(Arc::new(Some(value)))
    }

    pub fn exclusive<T: Send + 'static>(value: T) -> Self {
        Self::Exclusive(Box::new(Some(value)))
    }

    /// Takes the value out. Returns `None` if a reader still shares it.
    pub(crate) fn into_inner<T: 'static>(mut self) -> Option<T> {
        self.get_mut()?.downcast_mut::<Option<T>>()?.take()
    }
}

#[doc(hidden)]
pub struct Lease<T> {
    value: Option<Stored>,
    /// The request and slot to return the value to. `None` for a shared lease, whose value never
    /// left the slot.
    home: Option<(Arc<Life>, usize)>,
    of: PhantomData<fn() -> T>,
}

impl<T> Lease<T> {
    pub(super) fn new(value: Stored, home: Option<(Arc<Life>, usize)>) -> Self {
        Self {
            value: Some(value),
            home,
            of: PhantomData,
        }
    }
}

impl<T: 'static> Deref for Lease<T> {
    type Target = T;

    fn deref(&self) -> &T {
        let value = self.value.as_ref().map(Stored::get);
        let value = value.and_then(|value| value.downcast_ref::<Option<T>>()?.as_ref());
        value.expect("a value is stored under its own type")
    }
}

impl<T: 'static> DerefMut for Lease<T> {
    fn deref_mut(&mut self) -> &mut T {
        let value = self.value.as_mut().and_then(Stored::get_mut);
        let value = value.and_then(|value| value.downcast_mut::<Option<T>>()?.as_mut());
        value.expect("a value is leased for writing only when nobody else has it")
    }
}

impl<T> Drop for Lease<T> {
    fn drop(&mut self) {
        if let (Some(value), Some((life, index))) = (self.value.take(), &self.home) {
            life.give_back(*index, value);
        }
    }
}

/// A request-scoped value that a provider has borrowed with
/// [`RequestContext::scoped`](crate::RequestContext::scoped). It dereferences to the value.
pub struct Scoped<'a, T> {
    lease: Lease<T>,
    request: PhantomData<&'a mut T>,
}

impl<T> Scoped<'_, T> {
    pub(crate) fn new(lease: Lease<T>) -> Self {
        Self {
            lease,
            request: PhantomData,
        }
    }
}

impl<T: 'static> Deref for Scoped<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.lease
    }
}

impl<T: 'static> DerefMut for Scoped<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.lease
    }
}

impl<T> std::fmt::Debug for Scoped<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scoped").finish_non_exhaustive()
    }
}

opaque_debug!(Stored, Lease<T>);
