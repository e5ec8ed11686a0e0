//! Name bindings that the whole application carries.

use super::ApplicationBuilder;
use crate::application::Mistakes;
use crate::model::{SourceLocation, TypeModel};
use crate::provider::{Contract, Registered};

impl ApplicationBuilder {
    /// Applies the name binding `B` to the whole application.
    ///
    /// Providers with `#[name_binding(B)]` then run as if they did not have it: for every method,
    /// and for requests that match no method. If a provider has other name bindings, those still
    /// limit it.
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

/// Removes the application-wide `bindings` from the providers, which makes them global at no cost
/// to requests. Reports a binding that no provider has.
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
    // A provider that cannot be bound keeps its binding, so that it is reported as a mistake later.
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
