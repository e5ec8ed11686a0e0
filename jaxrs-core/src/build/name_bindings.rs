//! Name bindings that the whole application carries.

use super::ApplicationBuilder;
use crate::application::Mistakes;
use crate::model::{SourceLocation, TypeModel};
use crate::provider::{Contract, Registered};

impl ApplicationBuilder {
    /// Gives the whole application the name binding `B`, as if the providers that carry it did
    /// not: they apply to every method, and to requests that match none. A provider's other
    /// bindings still limit it.
    ///
    /// ```
    /// # use jaxrs::prelude::*;
    /// # struct Audited;
    /// # #[provider]
    /// # #[name_binding(Audited)]
    /// # struct AuditLog;
    /// # impl RequestFilter for AuditLog {
    /// #     async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> { Ok(()) }
    /// # }
    /// Application::builder().provider::<AuditLog>().name_binding::<Audited>().build()?;
    /// # Ok::<(), jaxrs::BuildError>(())
    /// ```
    #[track_caller]
    pub fn name_binding<B: 'static>(mut self) -> Self {
        let binding = (TypeModel::of::<B>(), SourceLocation::caller());
        self.name_bindings.push(binding);
        self
    }
}

/// Frees the providers of the application's `bindings`, so that requests pay nothing for them.
pub(super) fn apply_everywhere(
    bindings: &[(TypeModel, SourceLocation)],
    providers: &mut [Registered],
    mut mistakes: Option<&mut Mistakes>,
) -> Vec<TypeModel> {
    for (binding, location) in bindings {
        let is_carried = (providers.iter()).any(|one| one.model.bindings.contains(binding));
        if let Some(mistakes) = mistakes.as_mut().filter(|_| !is_carried) {
            mistakes.add("the application", *location, not_carried(binding));
        }
    }
    let bindings: Vec<TypeModel> = bindings.iter().map(|(binding, _)| *binding).collect();
    // Any other provider keeps its binding, which is reported as a mistake.
    for one in providers {
        if one.contracts.iter().any(Contract::takes_bindings) {
            one.model.bindings.retain(|own| !bindings.contains(own));
        }
    }
    bindings
}

pub(super) fn not_carried(binding: &TypeModel) -> String {
    format!(
        "no registered provider carries the name binding `{binding}`\n\
         help: put `#[name_binding({binding})]` on a filter or interceptor, and register it"
    )
}
