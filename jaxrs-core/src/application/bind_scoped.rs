//! Binds request-scoped values in `build()`: finds each type's `create`, and what `create` needs.

use std::sync::Arc;

use super::{Application, Binder, Findings};
use crate::BuildError;
use crate::model::{ParamSource, ScopedModel, TypeModel};
use crate::scoped::{Create, Creator, Needs, RequestScoped};

impl Binder<'_> {
    /// Records that the request's `T` must be created before the function being bound is called.
    pub(crate) fn require<T: RequestScoped>(&mut self) {
        if let Some(creator) = self.creator::<T>() {
            self.found.include(creator);
        }
    }

    /// Returns the creator of `T`, binding it on first use. A cycle is reported, and gives `None`.
    fn creator<T: RequestScoped>(&mut self) -> Option<Arc<Creator>> {
        let (of, creators) = (TypeModel::of::<T>(), &mut self.injector.creators);
        if let Some(creator) = creators.bound.get(&of.id) {
            return Some(Arc::clone(creator));
        }
        if let Some(start) = creators.being_bound.iter().position(|other| *other == of) {
            let cycle = creators.being_bound[start..].iter().chain([&of]);
            let cycle: Vec<String> = cycle.map(ToString::to_string).collect();
            self.found.mistakes.push(format!(
                "request-scoped values are made from each other in a cycle: {}\n\
                 help: move what they share into a value of its own, and take that in each `create`",
                cycle.join(" -> ")
            ));
            return None;
        }
        let replacement = creators.replacements.get(&of.id).cloned();
        creators.being_bound.push(of);
        let mut binder = Binder::new(self.injector, self.providers);
        binder.workers = self.workers;
        let create: Create = match replacement {
            Some(replacement) => Box::new(replacement),
            None => T::__create(&mut binder),
        };
        let mut found = binder.finish();
        for what in found.mistakes.drain(..) {
            let function = format_args!("{of}::create");
            self.injector.mistakes.add(function, T::LOCATION, what);
        }
        let creator = Arc::new(Creator {
            of,
            create,
            finish: T::__finish().map(Arc::new),
            needs: Needs::of(&found),
            found,
        });
        let creators = &mut self.injector.creators;
        creators.being_bound.pop();
        creators.bound.insert(of.id, Arc::clone(&creator));
        Some(creator)
    }
}

impl Findings {
    fn include(&mut self, creator: Arc<Creator>) {
        let (theirs, finish) = (&creator.found, creator.finish.as_deref());
        self.demands.include(&theirs.demands);
        self.demands.add(&ScopedModel {
            value_type: creator.of,
            create: theirs.returns,
            finish: finish.map(|finish| finish.returns),
        });
        self.reads_uri |= theirs.reads_uri;
        self.is_validated |= theirs.is_validated;
        self.host_states.extend(&theirs.host_states);
        if self.creators.iter().all(|known| known.of != creator.of) {
            self.creators.push(creator);
        }
    }

    /// Appends the parameters of the request-scoped values to the function's own, without
    /// duplicates.
    pub(super) fn add_scoped_parameters(&mut self) {
        let theirs = self.creators.iter().flat_map(|one| &one.found.parameters);
        for parameter in theirs {
            let mut own = self.parameters.iter_mut();
            match own.find(|own| (own.source, own.name) == (parameter.source, parameter.name)) {
                Some(own) => own.is_required |= parameter.is_required,
                None => self.parameters.push(parameter.clone()),
            }
        }
        self.reads_uri |= self.parameters.iter().any(|parameter| {
            use ParamSource::{Matrix, Path, Query};
            matches!(parameter.source, Path | Query | Matrix)
        });
    }
}

impl Application {
    /// Returns the creator of `T`. If no resource takes a `T`, `build()` did not bind it, so it is
    /// bound on the first call.
    pub(crate) fn creator<T: RequestScoped>(&self) -> Result<&Creator, BuildError> {
        self.injector().creators.get::<T>(|| {
            let mut injector = self.injector().clone();
            let creator = Binder::new(&mut injector, Some(self.providers())).creator::<T>();
            let creator = creator.expect("no other value is under way, so this one is no cycle");
            injector.mistakes.or(creator)
        })
    }
}
