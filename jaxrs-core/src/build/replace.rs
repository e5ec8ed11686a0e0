//! Replaces dependencies with test doubles, on a builder that is otherwise the production one.

use std::any::TypeId;
use std::sync::Arc;

use super::ApplicationBuilder;
use crate::application::Mistakes;
use crate::application::inject::Injector;
use crate::model::{SourceLocation, TypeModel};
use crate::resource::Instance;
use crate::scoped::{Replacement, RequestScoped};
use crate::{Error, RequestContext};

#[derive(Default)]
pub(super) struct Replacements {
    bindings: Vec<(TypeModel, Instance, SourceLocation)>,
    creates: Vec<(TypeId, Replacement)>,
}

impl Replacements {
    pub(super) fn apply(self, injector: &mut Injector, mistakes: &mut Mistakes) {
        for (of, value, location) in self.bindings {
            if !injector.replace(of, value) {
                let help = match injector.near_miss(of) {
                    Some(bound) => format!("`{}` is bound; replace that type", bound.name()),
                    None => "name the type that was given to `.bind(..)`".to_owned(),
                };
                let what = format!("it is replaced, but nothing is bound to it\nhelp: {help}");
                mistakes.add(of, location, what);
            }
        }
        injector.creators.replacements.extend(self.creates);
    }
}

impl ApplicationBuilder {
    /// Replaces a [bound](Self::bind) value, so that `#[inject]` gives `value` instead. Use it to
    /// put a test double into the production builder.
    ///
    /// It does not matter whether `bind` is called before or after this. If nothing of type `T` is
    /// bound, `build()` fails, so that a test that names the wrong type cannot silently use the
    /// real value.
    ///
    /// ```
    /// use jaxrs::Application;
    ///
    /// #[derive(Clone)]
    /// struct MailServer(&'static str);
    ///
    /// let production = || Application::builder().bind(MailServer("mail.example.com"));
    /// assert!(production().replace(MailServer("localhost")).build().is_ok());
    /// // No `&str` is bound.
    /// assert!(production().replace("localhost").build().is_err());
    /// ```
    #[doc(alias = "dependency_overrides")]
    #[track_caller]
    pub fn replace<T: Clone + Send + Sync + 'static>(mut self, value: T) -> Self {
        let (of, location) = (TypeModel::of::<T>(), SourceLocation::caller());
        let bindings = &mut self.replacements.bindings;
        bindings.push((of, Arc::new(value), location));
        self
    }

    /// Replaces the `create` function of the request-scoped type `T`, usually for a test. The
    /// dependencies of the original `create` are then not needed. `T`'s `finish` still runs.
    ///
    /// ```
    /// # use jaxrs::prelude::*;
    /// # struct Tenant(String);
    /// # #[jaxrs::request_scoped]
    /// # impl Tenant { fn create(#[header_param] tenant: String) -> Self { Self(tenant) } }
    /// # let production = Application::builder;
    /// let app = production().replace_scoped(|_| async { Ok(Tenant("test".into())) }).build()?;
    /// # Ok::<(), jaxrs::BuildError>(())
    /// ```
    pub fn replace_scoped<T: RequestScoped, F>(
        mut self,
        create: impl Fn(&RequestContext) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<T, Error>> + Send + 'static,
    {
        let replacement: Replacement = Arc::new(move |request| {
            let creating = create(request);
            Box::pin(async move { creating.await.map(T::__store) })
        });
        let creates = &mut self.replacements.creates;
        creates.push((TypeId::of::<T>(), replacement));
        self
    }
}
