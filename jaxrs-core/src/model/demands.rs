use super::{ReturnModel, TypeModel};

/// What a method, a locator or a root's fields need, other than parameters and an entity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// The request-scoped values, each listed after the values that its `create` takes.
    pub(crate) values: Vec<ScopedModel>,
    /// Whether anything has `#[principal]`.
    pub(crate) reads_caller: bool,
    /// Whether any `#[principal]` is required, that is, not an `Option`.
    pub(crate) needs_caller: bool,
    /// Whether anything takes a `SecurityContext`.
    pub(crate) reads_security: bool,
    /// Whether anything takes a `RawBody`.
    pub(crate) reads_raw_body: bool,
    /// Whether another library's extractor may refuse the request.
    pub(crate) has_foreign_extractor: bool,
}

impl Demands {
    pub(crate) fn include(&mut self, other: &Self) {
        other.values.iter().for_each(|value| self.add(value));
        self.reads_caller |= other.reads_caller;
        self.needs_caller |= other.needs_caller;
        self.reads_security |= other.reads_security;
        self.reads_raw_body |= other.reads_raw_body;
        self.has_foreign_extractor |= other.has_foreign_extractor;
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
pub(crate) struct ScopedModel {
    pub(crate) value_type: TypeModel,
    pub(crate) create: ReturnModel,
    pub(crate) finish: Option<ReturnModel>,
}

impl ScopedModel {
    pub(crate) fn returns(&self) -> impl Iterator<Item = &ReturnModel> {
        [&self.create].into_iter().chain(&self.finish)
    }
}
