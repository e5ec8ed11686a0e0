use std::collections::{BTreeSet, HashSet, VecDeque};
use std::convert::identity;
use std::hash::{BuildHasher, Hash};

use crate::glue::{Probe, probe};
use crate::param::Arity;

impl<T, E> Arity<T, E> {
    pub fn item(&self) -> Probe<E> {
        probe()
    }
}

pub trait Collection: FromIterator<Self::Value> {
    type Value;

    fn count(&self) -> usize;
}

impl<E> Collection for Vec<E> {
    type Value = E;

    fn count(&self) -> usize {
        self.len()
    }
}

impl<E> Collection for VecDeque<E> {
    type Value = E;

    fn count(&self) -> usize {
        self.len()
    }
}

impl<E: Ord> Collection for BTreeSet<E> {
    type Value = E;

    fn count(&self) -> usize {
        self.len()
    }
}

impl<E: Eq + Hash, S: BuildHasher + Default> Collection for HashSet<E, S> {
    type Value = E;

    fn count(&self) -> usize {
        self.len()
    }
}

impl<C: Collection> Probe<Option<C>> {
    pub fn arity(&self) -> Arity<Option<C>, C::Value> {
        Arity::Many {
            collect: |values| (!values.is_empty()).then(|| values.into_iter().collect()),
            count: |values| values.as_ref().map(C::count),
        }
    }
}

impl<C: Collection> Probe<C, 1> {
    pub fn arity(&self) -> Arity<C, C::Value> {
        Arity::Many {
            collect: C::from_iter,
            count: |values| Some(values.count()),
        }
    }
}

impl<E> Probe<Option<E>, 2> {
    pub fn arity(&self) -> Arity<Option<E>, E> {
        Arity::One {
            present: Some,
            absent: Some(|| None),
        }
    }
}

impl<T> Probe<T, 3> {
    pub fn arity(&self) -> Arity<T, T> {
        Arity::One {
            present: identity,
            absent: None,
        }
    }
}
