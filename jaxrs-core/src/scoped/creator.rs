//! The `create` and `finish` functions of each request-scoped type, as `build()` bound them.

use std::any::TypeId;
use std::error::Error as StdError;
use std::fmt;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Outcome, RequestScoped, Stored};
use crate::application::Findings;
use crate::error::DerivedStatus;
use crate::model::{ParamSource, ReturnModel, TypeModel};
use crate::resource::Instance;
use crate::routing::{Call, Invoke};
use crate::util::BoxFuture;
use crate::{BuildError, Error, RequestContext};

#[doc(hidden)]
pub type Create = Box<dyn Invoke<Stored>>;

type Finishing = BoxFuture<'static, Result<(), Error>>;

/// A type's `finish`.
#[doc(hidden)]
#[allow(missing_debug_implementations)]
pub struct Finish {
    pub(crate) call: Box<dyn Fn(Stored, Outcome) -> Finishing + Send + Sync>,
    pub(crate) returns: ReturnModel,
}

pub(crate) struct Creator {
    pub(crate) of: TypeModel,
    pub(crate) create: Create,
    pub(crate) finish: Option<Arc<Finish>>,
    pub(crate) needs: Option<Box<Needs>>,
    /// The arguments and return type of `create`, including the needs of the values that it takes.
    pub(crate) found: Findings,
}

/// What must be loaded or created before a function's arguments can be read.
pub(crate) struct Needs {
    pub(crate) caller: bool,
    pub(crate) raw_body: bool,
    pub(crate) form: bool,
    /// The form parameters that take a temporary file or a reader's result.
    #[cfg(feature = "multipart")]
    pub(crate) parts: Vec<crate::model::ParamModel>,
    /// Whether the body will be read into memory.
    pub(crate) body: bool,
    pub(crate) values: Vec<Arc<Creator>>,
}

impl Needs {
    pub(crate) fn of(found: &Findings) -> Option<Box<Self>> {
        let mut sources = found.parameters.iter().map(|parameter| parameter.source);
        let needs = Self {
            caller: found.demands.needs_caller,
            raw_body: found.demands.reads_raw_body,
            form: sources.any(|source| source == ParamSource::Form),
            #[cfg(feature = "multipart")]
            parts: (found.parameters.iter())
                .filter(|one| one.is_spooled || one.entity_type.is_some())
                .cloned()
                .collect(),
            body: found
                .entity
                .is_some_and(|entity| entity.entity_type.is_read_whole()),
            values: found.creators.clone(),
        };
        let has_any = needs.caller || needs.raw_body || needs.form || !needs.values.is_empty();
        has_any.then(|| Box::new(needs))
    }
}

/// A test's replacement for a `create`, given to `replace_scoped`.
pub(crate) type Replacement =
    Arc<dyn Fn(&RequestContext) -> BoxFuture<'static, Result<Stored, Error>> + Send + Sync>;

impl Invoke<Stored> for Replacement {
    fn invoke<'a>(&'a self, _: &'a Instance, request: &'a mut RequestContext) -> Call<'a, Stored> {
        Call::Pending(self(request))
    }
}

/// An application's creators, by the type that each makes.
#[derive(Default)]
pub(crate) struct Creators {
    pub(crate) bound: FxHashMap<TypeId, Arc<Creator>>,
    /// The types whose `create` is being bound, outermost first.
    pub(crate) being_bound: Vec<TypeModel>,
    pub(crate) replacements: FxHashMap<TypeId, Replacement>,
    late: OnceLock<Box<Late>>,
}

/// The creator of a type that only providers ask for. `build()` cannot see those types, so they are
/// bound on first use. The linked list only grows, so reading it needs no lock.
struct Late {
    of: TypeId,
    creator: Result<Arc<Creator>, BuildError>,
    next: OnceLock<Box<Late>>,
}

impl Creators {
    /// Returns the creator of `T`, calling `bind` if `T` has not been bound yet.
    pub(crate) fn get<T: RequestScoped>(
        &self,
        bind: impl Fn() -> Result<Arc<Creator>, BuildError>,
    ) -> Result<&Creator, BuildError> {
        let of = TypeId::of::<T>();
        if let Some(creator) = self.bound.get(&of) {
            return Ok(creator);
        }
        let mut place = &self.late;
        loop {
            let late = place.get_or_init(|| {
                Box::new(Late {
                    of,
                    creator: bind(),
                    next: OnceLock::new(),
                })
            });
            if late.of == of {
                return late.creator.as_deref().map_err(Clone::clone);
            }
            place = &late.next;
        }
    }
}

impl Clone for Creators {
    fn clone(&self) -> Self {
        Self {
            bound: self.bound.clone(),
            replacements: self.replacements.clone(),
            ..Self::default()
        }
    }
}

/// Wraps the error of a `create` or a `finish`. Mappers skip the wrapper and see the cause.
///
/// It is `Clone` because a failed `create` does not run again: later users get the same error.
#[derive(Clone, Debug)]
pub(crate) struct ValueFailed {
    cause: Arc<Error>,
    /// The statuses of the function's declared error.
    pub(crate) derived: Option<DerivedStatus>,
}

impl ValueFailed {
    pub(crate) fn new(cause: Error, derived: Option<DerivedStatus>) -> Self {
        Self {
            cause: Arc::new(cause),
            derived,
        }
    }
}

impl fmt::Display for ValueFailed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl StdError for ValueFailed {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.cause.chain().next()
    }
}
