//! `#[principal]` arguments and fields.

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;

use super::Binder;
use crate::routing::{forbidden, unauthenticated};
use crate::security::Principal;
use crate::{Error, RequestContext};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a `#[principal]` type",
    label = "`Principal::with_property` cannot store this type",
    note = "derive `Clone` for it; it must also be `Send` and `Sync`"
)]
pub trait Property: Sized + Send + Sync + 'static {
    fn duplicate(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone + Send + Sync + 'static> Property for T {
    fn duplicate(&self) -> Self {
        self.clone()
    }
}

/// Finds the `T` of a principal. It is a function pointer so that a `T` that is not a [`Property`]
/// causes only one compile error, where it is bound.
type Find<T> = fn(&Principal) -> Option<&T>;

pub struct PrincipalArg<T> {
    find: Find<T>,
    duplicate: fn(&T) -> T,
}

/// A principal that is known to have a `T`, and dereferences to it. It does not borrow the request,
/// because the request's body is yet to be read.
pub struct OfCaller<T> {
    principal: Arc<Principal>,
    find: Find<T>,
}

impl Binder<'_> {
    pub fn principal<T: Property>(&mut self, is_required: bool) -> PrincipalArg<T> {
        let found = &mut self.found;
        let has_none = (self.providers).is_some_and(|all| all.authenticators.is_empty());
        if has_none && !found.demands.reads_caller && !self.injector.has_failures() {
            let mistake = "it has `#[principal]`, but nothing names the caller\n\
                           help: register a `#[provider]` that implements `Authenticator`";
            found.mistakes.push(mistake.to_owned());
        }
        found.demands.reads_caller = true;
        found.demands.needs_caller |= is_required;
        PrincipalArg {
            find: |caller| (caller as &dyn Any).downcast_ref().or(caller.property()),
            duplicate: T::duplicate,
        }
    }
}

impl<T> PrincipalArg<T> {
    pub fn optional(&self, request: &RequestContext) -> Option<OfCaller<T>> {
        let principal = request.principal.as_ref()?;
        (self.find)(principal).map(|_| OfCaller {
            principal: Arc::clone(principal),
            find: self.find,
        })
    }

    /// The caller's `T`. An anonymous caller gets 401. A caller without a `T`, such as a service
    /// where a user is needed, gets 403.
    pub fn required(&self, request: &RequestContext) -> Result<OfCaller<T>, Error> {
        self.optional(request).ok_or_else(|| refusal(request))
    }

    pub fn optional_clone(&self, request: &RequestContext) -> Option<T> {
        (self.find)(request.principal()?).map(self.duplicate)
    }

    pub fn required_clone(&self, request: &RequestContext) -> Result<T, Error> {
        self.optional_clone(request).ok_or_else(|| refusal(request))
    }
}

#[cold]
fn refusal(request: &RequestContext) -> Error {
    match request.principal() {
        Some(_) => forbidden().into(),
        None => unauthenticated(request).into(),
    }
}

impl<T> Deref for OfCaller<T> {
    type Target = T;

    fn deref(&self) -> &T {
        (self.find)(&self.principal).expect("it was found before, and a principal does not change")
    }
}
