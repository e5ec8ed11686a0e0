//! Wraps the functions that the macros generate in [`Handler`]s.

use std::sync::Arc;

use super::{Call, Handler, Invoke};
use crate::load::on_thread;
use crate::resource::Instance;
use crate::scoped::{Create, Stored};
use crate::util::BoxFuture;
use crate::{Error, RequestContext, Response, SubResource};

/// The result type of a method, a locator or a `create`, and the handler type that goes with it.
pub trait Output: Sized + 'static {
    type Handler;
    const HANDLER: fn(Box<dyn Invoke<Self>>) -> Self::Handler;
}

impl Output for Response {
    type Handler = Handler;
    const HANDLER: fn(Box<dyn Invoke<Self>>) -> Handler = Handler::Method;
}

impl Output for SubResource {
    type Handler = Handler;
    const HANDLER: fn(Box<dyn Invoke<Self>>) -> Handler = Handler::Locator;
}

impl Output for Stored {
    type Handler = Create;
    const HANDLER: fn(Create) -> Create = std::convert::identity;
}

type Plain<S, T> = fn(&S, &Instance, &mut RequestContext) -> Result<T, Error>;
type Async<S, T> =
    for<'a> fn(&'a S, &'a Instance, &'a mut RequestContext) -> BoxFuture<'a, Result<T, Error>>;

/// These are function pointers, not closure types, so that methods with the same signature share
/// one copy of the `Invoke` code.
enum Function<S, T> {
    Plain(Plain<S, T>),
    Async(Async<S, T>),
}

impl<S: Send + Sync, T> Invoke<T> for (S, Function<S, T>) {
    fn invoke<'a>(&'a self, this: &'a Instance, request: &'a mut RequestContext) -> Call<'a, T> {
        match self {
            (state, Function::Plain(call)) => Call::Ready(call(state, this, request)),
            (state, Function::Async(call)) => Call::Pending(call(state, this, request)),
        }
    }
}

impl Handler {
    pub fn plain<S: Send + Sync + 'static, T: Output>(state: S, call: Plain<S, T>) -> T::Handler {
        T::HANDLER(Box::new((state, Function::Plain(call))))
    }

    pub fn future<S: Send + Sync + 'static, T: Output>(state: S, call: Async<S, T>) -> T::Handler {
        T::HANDLER(Box::new((state, Function::Async(call))))
    }
}

#[cold]
fn wrong_instance() -> Error {
    "a method was called on another resource's instance".into()
}

#[inline]
pub fn this<R: 'static>(instance: &Instance) -> Result<&R, Error> {
    instance.downcast_ref().ok_or_else(wrong_instance)
}

pub fn shared_this<R: Send + Sync + 'static>(instance: &Instance) -> Result<Arc<R>, Error> {
    Arc::clone(instance)
        .downcast()
        .map_err(|_| wrong_instance())
}

pub fn blocking<T: Send + 'static, F: FnOnce() -> T + Send + 'static>(
    request: &RequestContext,
    call: F,
) -> impl Future<Output = Result<T, Error>> + use<T, F> {
    // Keep the share of the memory budget: a call that outlives its client still holds the body.
    let share = request.body.input.terms.share.clone();
    Arc::clone(&request.application().load().methods).run(move || {
        let _share = share;
        call()
    })
}

pub fn blocking_create<T: Send + 'static, F: FnOnce() -> T + Send + 'static>(
    request: &RequestContext,
    call: F,
) -> impl Future<Output = Result<T, Error>> + use<T, F> {
    Arc::clone(&request.application().load().creates).run(call)
}

/// Runs a blocking `finish`. It bypasses the bounded queue, so that it is never refused or
/// cancelled.
pub async fn blocking_finish<T: Send + 'static>(
    call: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Error> {
    on_thread(call).1.await
}
