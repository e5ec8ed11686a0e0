//! Converts a locator's return value into a sub-resource.

use std::sync::Arc;

use super::returns::Unwrapped;
use super::{Binder, Failure, Probe};
use crate::model::ReturnKind;
use crate::resource::ResourceType;
use crate::{Error, RequestContext, Resource, SubResource};

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource, so a locator cannot return it",
    label = "a method with a `#[path]` and no verb is a locator",
    note = "to send this value as the response, add a verb such as `#[get]`",
    note = "to hand the rest of the path to a sub-resource, return a type that has a `#[resource] \
            impl`"
)]
pub trait Located: Sized {
    const TYPE: Option<fn() -> ResourceType>;
    fn erase(self) -> SubResource;
}

#[diagnostic::do_not_recommend]
impl<R: Resource> Located for R {
    const TYPE: Option<fn() -> ResourceType> = Some(ResourceType::of::<R>);

    fn erase(self) -> SubResource {
        SubResource::new(self)
    }
}

#[diagnostic::do_not_recommend]
impl<R: Resource> Located for Arc<R> {
    const TYPE: Option<fn() -> ResourceType> = Some(ResourceType::of::<R>);

    fn erase(self) -> SubResource {
        self.into()
    }
}

#[diagnostic::do_not_recommend]
impl Located for SubResource {
    const TYPE: Option<fn() -> ResourceType> = None;

    fn erase(self) -> SubResource {
        self
    }
}

pub struct Locatable<T>(
    pub(super) Option<fn() -> ResourceType>,
    pub(super) fn(T) -> SubResource,
);

impl<T> Probe<T> {
    pub fn locatable(&self) -> Locatable<T>
    where
        T: Located,
    {
        Locatable(T::TYPE, T::erase)
    }
}

pub struct Locator<R, T, E> {
    unwrapped: Unwrapped<R, T, E>,
    failure: Failure<E>,
    erase: fn(T) -> SubResource,
}

impl Binder<'_> {
    pub fn locates<R, T, E>(
        &mut self,
        failure: Failure<E>,
        Locatable(resource_type, erase): Locatable<T>,
        unwrapped: Unwrapped<R, T, E>,
    ) -> Locator<R, T, E> {
        self.found.located = resource_type.map(|resource_type| resource_type());
        self.found.returns = unwrapped.model(ReturnKind::SubResource, &failure);
        self.found.returns.sub_resource = self.found.located.map(|located| located.model);
        Locator {
            unwrapped,
            failure,
            erase,
        }
    }
}

impl<R, T, E> Locator<R, T, E> {
    pub fn convert(&self, returned: R, cx: &RequestContext) -> Result<SubResource, Error> {
        self.unwrapped
            .open(returned, &self.failure, Some(cx))
            .map(self.erase)
    }
}
