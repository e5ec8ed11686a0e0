//! Request-scoped values: their `create` and `finish`, and the arguments that take one.

use std::marker::PhantomData;

use super::returns::Unwrapped;
use super::{Binder, Failure, Probe};
use crate::model::{ReturnKind, TypeModel};
use crate::scoped::{Finish, Lease, Outcome, RequestScoped, Stored};
use crate::util::BoxFuture;
use crate::{Error, RequestContext};

impl<T: Send + Sync + 'static> Probe<T> {
    pub fn storage(&self) -> fn(T) -> Stored {
        Stored::shared
    }
}

// `RequestScoped` already requires `Send`, so a type that lacks it is reported there.
impl<T: RequestScoped> Probe<T, 1> {
    pub fn storage(&self) -> fn(T) -> Stored {
        Stored::exclusive
    }
}

#[diagnostic::on_unimplemented(
    message = "`create` must return a `{T}`, but it returns `{Self}`",
    label = "this is not the type of the `impl`",
    note = "return `Self`, a `Result<Self, _>`, or an `Option<Self>` whose `None` is a 404"
)]
pub trait Creates<T> {
    fn created(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T> Creates<T> for T {
    fn created(self) -> T {
        self
    }
}

#[diagnostic::on_unimplemented(
    message = "`finish` cannot return `{Self}`",
    label = "nothing would use this value, because the response is already complete",
    note = "return nothing, or a `Result<(), _>` whose error replaces the response"
)]
pub trait Finishes {}

#[diagnostic::do_not_recommend]
impl Finishes for () {}

impl<V> Probe<V> {
    pub fn creates<T: RequestScoped>(&self) -> fn(V) -> Stored
    where
        V: Creates<T>,
    {
        |value| value.created().__store()
    }

    pub fn finishes(&self) -> fn(V)
    where
        V: Finishes,
    {
        drop
    }
}

pub struct Created<R, V, E> {
    unwrapped: Unwrapped<R, V, E>,
    failure: Failure<E>,
    store: fn(V) -> Stored,
}

impl<R, V, E> Created<R, V, E> {
    pub fn convert(&self, returned: R, cx: &RequestContext) -> Result<Stored, Error> {
        let value = self.unwrapped.open(returned, &self.failure, Some(cx));
        value.map(self.store)
    }
}

pub fn finish<T: 'static, R: 'static, V: 'static, E: 'static>(
    failure: Failure<E>,
    discard: fn(V),
    unwrapped: Unwrapped<R, V, E>,
    finish: fn(T, Outcome) -> BoxFuture<'static, Result<R, Error>>,
) -> Finish {
    Finish {
        returns: unwrapped.model(ReturnKind::Nothing, &failure),
        call: Box::new(move |stored, outcome| {
            let finishing = stored.into_inner().map(|value| finish(value, outcome));
            Box::pin(async move {
                let of = TypeModel::of::<T>;
                let finishing = finishing.ok_or_else(|| {
                    format!(
                        "the request's `{}` is in use, so it cannot be finished",
                        of()
                    )
                })?;
                unwrapped
                    .open(finishing.await?, &failure, None)
                    .map(discard)
            })
        }),
    }
}

/// An argument that borrows a request-scoped value.
pub struct Borrowed<T> {
    is_exclusive: bool,
    of: PhantomData<fn() -> T>,
}

impl<T: 'static> Borrowed<T> {
    pub fn lend(&self, request: &RequestContext) -> Result<Lease<T>, Error> {
        request.life().lease(self.is_exclusive)
    }
}

impl Binder<'_> {
    pub fn creates<R, V, E>(
        &mut self,
        failure: Failure<E>,
        store: fn(V) -> Stored,
        unwrapped: Unwrapped<R, V, E>,
    ) -> Created<R, V, E> {
        self.found.returns = unwrapped.model(ReturnKind::Nothing, &failure);
        Created {
            unwrapped,
            failure,
            store,
        }
    }

    /// Binds a `&T` or `&mut T` argument. The macro rejects conflicting borrows that it can see;
    /// this catches those hidden by a type alias.
    pub fn borrow<T: RequestScoped>(&mut self, is_exclusive: bool) -> Borrowed<T> {
        let of = TypeModel::of::<T>();
        let mut earlier = self.found.borrows.iter();
        if earlier.any(|&(other, was_exclusive)| other == of && (is_exclusive || was_exclusive)) {
            self.found.mistakes.push(format!(
                "it takes the request's `{of}` twice, once as `&mut`\nhelp: keep one of the arguments"
            ));
        }
        self.found.borrows.push((of, is_exclusive));
        self.require::<T>();
        Borrowed {
            is_exclusive,
            of: PhantomData,
        }
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be taken by value, because it is request-scoped and not `Clone`",
    label = "taking it by value needs a clone",
    note = "in an argument, write `&{Self}` or `&mut {Self}`; for a field, derive `Clone`"
)]
pub trait ByValue: Sized {
    fn duplicate(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> ByValue for T {
    fn duplicate(&self) -> Self {
        self.clone()
    }
}

pub(super) fn cloned<T: ByValue + 'static>(request: &RequestContext) -> Result<T, Error> {
    Ok(request.life().lease::<T>(false)?.duplicate())
}

/// Marks the start of a `#[run_to_completion]` method. From here on, a disconnect does not stop it.
pub fn run_to_completion(request: &RequestContext) {
    request.start_completion();
}
