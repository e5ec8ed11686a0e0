use super::TypeModel;
use crate::error::DerivedStatus;

/// What a method, a locator or a root's fields ask for beside parameters and an entity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// Each after those that it is made from.
    pub(crate) values: Vec<ScopedModel>,
    /// Whether anything has `#[principal]`.
    pub(crate) reads_caller: bool,
    /// Whether any of that is no `Option`.
    pub(crate) needs_caller: bool,
}

impl Demands {
    pub(crate) fn include(&mut self, other: &Self) {
        other.values.iter().for_each(|value| self.add(value));
        self.reads_caller |= other.reads_caller;
        self.needs_caller |= other.needs_caller;
    }

    pub(crate) fn add(&mut self, value: &ScopedModel) {
        let mut known = self.values.iter();
        if known.all(|known| known.value_type != value.value_type) {
            self.values.push(value.clone());
        }
    }
}

/// A request-scoped value that a route uses.
#[derive(Clone, Debug)]
pub struct ScopedModel {
    pub(crate) value_type: TypeModel,
    /// Of `create` and of `finish`.
    pub(crate) derived: [Option<DerivedStatus>; 2],
    pub(crate) is_optional: bool,
    pub(crate) is_fallible: bool,
}

impl ScopedModel {
    /// The type.
    pub fn value_type(&self) -> TypeModel {
        self.value_type
    }

    /// Whether `create` returns an `Option`, whose `None` is a 404.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// Whether `create` or `finish` returns a `Result`.
    pub fn is_fallible(&self) -> bool {
        self.is_fallible
    }

    /// The statuses that the error types of `create` and `finish` derive.
    pub fn error_statuses(&self) -> impl Iterator<Item = u16> {
        let derived = self.derived.into_iter().flatten();
        derived.flat_map(|derived| derived.statuses).copied()
    }
}
