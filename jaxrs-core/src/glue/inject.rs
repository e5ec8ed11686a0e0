//! Injected values, beans, and fields that have no attribute.

use std::sync::Arc;

use super::{Binder, Factory, Probe};
use crate::application::inject::Unavailable;
use crate::model::TypeModel;
use crate::resource::Instance;
use crate::{BeanParam, Error, RequestContext};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be injected",
    label = "`#[inject]` needs to clone the bound value",
    note = "derive `Clone` for it, or inject `Arc<{Self}>`; it must also be `Send` and `Sync`"
)]
pub trait Injectable: Sized + Send + Sync + 'static {
    fn duplicate(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone + Send + Sync + 'static> Injectable for T {
    fn duplicate(&self) -> Self {
        self.clone()
    }
}

/// A bound value. The trait object is `Send + Sync` whatever `T` is, so an unsuitable `T` causes
/// only one compile error: that it is not [`Injectable`].
trait Supply<T>: Send + Sync {
    fn lend(&self) -> &T;
    fn give(&self) -> T;
}

impl<T: Injectable> Supply<T> for T {
    fn lend(&self) -> &T {
        self
    }

    fn give(&self) -> T {
        self.duplicate()
    }
}

/// An injected value. It is `None` only if injection failed, in which case `build()` fails too.
pub struct Injected<T>(Option<Arc<dyn Supply<T>>>);

impl<T> Injected<T> {
    #[inline]
    pub fn borrow(&self) -> Result<&T, Error> {
        self.0.as_deref().map(Supply::lend).ok_or_else(not_injected)
    }

    #[inline]
    pub fn get(&self) -> Result<T, Error> {
        self.0.as_deref().map(Supply::give).ok_or_else(not_injected)
    }
}

#[cold]
fn not_injected() -> Error {
    "a value was not injected".into()
}

/// The starting value of a field that has no attribute.
pub struct Initial<T>(Option<fn() -> T>);

impl<T> Initial<T> {
    pub fn get(&self) -> Result<T, Error> {
        self.0.map(|default| default()).ok_or_else(not_injected)
    }
}

impl<T: Default + 'static> Probe<T> {
    pub fn initial(&self, binder: &mut Binder<'_>, field: &'static str) -> Initial<T> {
        binder.found.unmarked.push((field, TypeModel::of::<T>()));
        Initial(Some(T::default))
    }
}

impl<T: 'static> Probe<T, 1> {
    pub fn initial(&self, binder: &mut Binder<'_>, field: &str) -> Initial<T> {
        binder.found.mistakes.push(format!(
            "the field `{field}` has no attribute, and `{}` has no `Default`\n\
             help: mark it `#[inject]`, or build the value yourself and pass it to \
             `.resource_instance(..)` or `.provider_instance(..)`",
            TypeModel::of::<T>()
        ));
        Initial(None)
    }
}

impl Binder<'_> {
    pub fn inject<T: Injectable>(&mut self, name: &str) -> Injected<T> {
        let value = self
            .resolve(TypeModel::of::<T>(), name)
            .and_then(|value| value.downcast::<T>().ok());
        Injected(value.map(|value| value as Arc<dyn Supply<T>>))
    }

    fn resolve(&mut self, wanted: TypeModel, name: &str) -> Option<Instance> {
        let mistake = match self.injector.resolve(wanted) {
            Ok(value) => return Some(value),
            Err(Unavailable::Failed) => return None,
            Err(Unavailable::Cycle(cycle)) => format!(
                "injecting `{name}` goes round in a cycle: {cycle}\n\
                 help: move what they share into a value of its own, and bind that"
            ),
            Err(Unavailable::Missing(near)) => {
                let help = match near {
                    _ if super::context::is_context(wanted) => {
                        "it comes from the request, so write `#[context]`".to_owned()
                    }
                    Some(bound) if bound.to_string() == wanted.to_string() => format!(
                        "`{}` is bound, which is another type than `{}`",
                        bound.name(),
                        wanted.name()
                    ),
                    Some(bound) => format!(
                        "`{bound}` is bound, but the types must be the same; inject that, or add `.bind::<{wanted}>(..)`"
                    ),
                    None => format!("add `.bind::<{wanted}>(..)` to the builder"),
                };
                format!("nothing is bound to inject into `{name}: {wanted}`\nhelp: {help}")
            }
        };
        self.found.mistakes.push(mistake);
        None
    }

    pub fn bean<T: BeanParam>(&mut self, model: TypeModel) -> Factory<T> {
        let earlier = self.found.parameters.len();
        let factory = T::factory(self);
        for parameter in &mut self.found.parameters[earlier..] {
            parameter.bean.get_or_insert(model);
        }
        self.found.bean = Some((model, earlier));
        factory
    }
}

pub fn require(request: Option<&RequestContext>) -> Result<&RequestContext, Error> {
    request.ok_or_else(|| "a field needs a request, but its struct is a singleton".into())
}
