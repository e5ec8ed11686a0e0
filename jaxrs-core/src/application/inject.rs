//! Dependency injection: singletons stored by type. They are the values given to `bind`, and the
//! resources and providers that are built from those values.

use std::any::TypeId;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::Mistakes;
use super::{Binder, Factory};
use crate::model::{SourceLocation, TypeModel};
use crate::resource::Instance;
use crate::scoped::Creators;

/// How to build a resource or provider `T`, which others can inject as `Arc<T>`.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    pub(crate) of: TypeModel,
    pub(crate) key: TypeModel,
    pub(crate) location: SourceLocation,
    /// Yields an `Arc<T>`.
    pub(crate) factory: fn(&mut Binder<'_>) -> Factory<Instance>,
}

impl Recipe {
    pub(crate) fn new<T: 'static>(
        location: SourceLocation,
        factory: fn(&mut Binder<'_>) -> Factory<Instance>,
    ) -> Self {
        Self {
            of: TypeModel::of::<T>(),
            key: TypeModel::of::<Arc<T>>(),
            location,
            factory,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Injector {
    slots: FxHashMap<TypeId, (TypeModel, Slot)>,
    /// The types that are being built, outermost first. Used to report cycles.
    building: Vec<TypeModel>,
    pub(crate) creators: Creators,
    pub(crate) mistakes: Mistakes,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone)]
enum Slot {
    Ready(Instance),
    Waiting(Recipe),
    Building(TypeModel),
    Failed,
}

pub(crate) enum Unavailable {
    /// Nothing is bound to the type. Holds a similar bound type that the user may have meant.
    Missing(Option<TypeModel>),
    Cycle(String),
    /// The value could not be built, and the reason has already been reported.
    Failed,
}

impl Injector {
    /// Binds `value` to its type. Returns `false`, and changes nothing, if the type is already
    /// bound.
    pub(crate) fn bind<T: Send + Sync + 'static>(&mut self, value: T) -> bool {
        self.add(TypeModel::of::<T>(), Slot::Ready(Arc::new(value)))
    }

    /// Binds a ready-made instance, in place of any recipe for it.
    pub(crate) fn rebind<T: Send + Sync + 'static>(&mut self, value: T) {
        self.slots.remove(&TypeId::of::<T>());
        self.bind(value);
    }

    /// Replaces the value bound to `key`. Returns `false`, and changes nothing, if there is none.
    pub(crate) fn replace(&mut self, key: TypeModel, value: Instance) -> bool {
        let slot = self.slots.get_mut(&key.id);
        slot.map(|(_, slot)| *slot = Slot::Ready(value)).is_some()
    }

    pub(crate) fn add_recipe(&mut self, recipe: Recipe) {
        self.add(recipe.key, Slot::Waiting(recipe));
    }

    fn add(&mut self, key: TypeModel, slot: Slot) -> bool {
        let is_free = !self.slots.contains_key(&key.id);
        self.slots.entry(key.id).or_insert((key, slot));
        is_free
    }

    /// Whether any singleton failed to build. If so, checks that need every provider may be wrong.
    pub(crate) fn has_failures(&self) -> bool {
        self.slots
            .values()
            .any(|(_, slot)| matches!(slot, Slot::Failed))
    }

    pub(crate) fn has(&self, key: TypeModel) -> bool {
        self.slots.contains_key(&key.id)
    }

    pub(crate) fn ready<T: 'static>(&self) -> Option<&T> {
        match self.slots.get(&TypeId::of::<T>())? {
            (_, Slot::Ready(value)) => value.downcast_ref(),
            _ => None,
        }
    }

    pub(crate) fn resolve(&mut self, key: TypeModel) -> Result<Instance, Unavailable> {
        let recipe = match self.slots.get(&key.id).map(|(_, slot)| slot) {
            None => return Err(Unavailable::Missing(self.near_miss(key))),
            Some(Slot::Ready(value)) => return Ok(Arc::clone(value)),
            Some(Slot::Failed) => return Err(Unavailable::Failed),
            Some(Slot::Building(of)) => return Err(Unavailable::Cycle(self.cycle_to(*of))),
            Some(Slot::Waiting(recipe)) => *recipe,
        };
        self.slots.insert(key.id, (key, Slot::Building(recipe.of)));
        self.building.push(recipe.of);
        let mut binder = Binder::new(self, None);
        let factory = (recipe.factory)(&mut binder);
        let found = binder.finish();
        let owner = (recipe.of, recipe.location);
        self.warnings
            .extend(unshared_state(self, owner, &found.unmarked, false));
        for mistake in found.mistakes {
            self.mistakes.add(recipe.of, recipe.location, mistake);
        }
        self.building.pop();
        // A singleton's factory fails only if a dependency is missing, which was reported above.
        let value = factory.make(None).ok();
        self.slots.insert(
            key.id,
            (key, value.clone().map_or(Slot::Failed, Slot::Ready)),
        );
        value.ok_or(Unavailable::Failed)
    }

    fn cycle_to(&self, start: TypeModel) -> String {
        let cycle = self
            .building
            .iter()
            .skip_while(|of| **of != start)
            .chain([&start]);
        cycle
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" -> ")
    }

    /// Finds a bound type that is easily confused with `wanted`: `Db` for `Arc<Db>` and the
    /// reverse, `&str` for `String`, or a `Db` from another module.
    pub(crate) fn near_miss(&self, wanted: TypeModel) -> Option<TypeModel> {
        let wanted = wanted.to_string();
        let is_near = |bound: &TypeModel| {
            let bound = bound.to_string();
            wanted == bound
                || wanted == format!("Arc<{bound}>")
                || bound == format!("Arc<{wanted}>")
                || (wanted == "String" && bound == "&str")
        };
        self.slots
            .values()
            .map(|(key, _)| *key)
            .filter(is_near)
            .min_by_key(TypeModel::name)
    }
}

/// Returns a warning for each field that looks like shared state but has no `#[inject]`.
pub(crate) fn unshared_state(
    injector: &Injector,
    (owner, location): (TypeModel, SourceLocation),
    unmarked: &[(&str, TypeModel)],
    is_per_request: bool,
) -> Vec<String> {
    let warning = |(field, of): &(&str, TypeModel)| {
        let is_mutable = ["::Mutex<", "::RwLock<", "::atomic::"]
            .iter()
            .any(|name| of.name().contains(name));
        let what = if injector.has(*of) {
            format!(
                "a `{of}` is bound, but the field `{field}` starts as its `Default`; mark it `#[inject]`"
            )
        } else if is_per_request && is_mutable {
            format!(
                "a field comes from the request, so each request gets a new `{field}`; \
                 to share it, bind it in an `Arc` and mark it `#[inject]`"
            )
        } else {
            return None;
        };
        Some(format!("`{owner}` ({location}): {what}"))
    };
    unmarked.iter().filter_map(warning).collect()
}
