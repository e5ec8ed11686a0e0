//! Support for the server that `#[jaxrs::api]` generates from a trait. The comments here call the
//! trait `Name` and its server `NameServer`.

use std::any::TypeId;
use std::io;
use std::marker::PhantomData;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use futures_core::Stream;
use tokio::io::{AsyncRead, ReadBuf};

use super::locator::{Locatable, Located};
use super::{ApiDecl, Binder, Factory, Locates, Probe};
use crate::model::TypeModel;
use crate::{Error, Resource, SubResource};

/// A supertrait of every API trait. It lets generated code get from the trait's name to its server
/// `S`, and from there to its client, so that a locator needs only the trait in scope.
pub trait Api<S> {
    type ServerOfApiTrait;

    fn expect_api_trait<T>() {}
}

impl<T: ?Sized, S> Api<S> for T {
    type ServerOfApiTrait = S;
}

/// The fallback for `expect_api_trait`. It is chosen for a `T` whose bounds do not include [`Api`],
/// and gives a compile error that explains the mistake.
pub trait NotApi {
    fn expect_api_trait<T: ApiTrait>() {}
}

impl<T> NotApi for T {}

#[diagnostic::on_unimplemented(
    message = "a locator of an API trait can return only another API trait, or a resource",
    label = "this trait has no `#[jaxrs::api]`"
)]
pub trait ApiTrait {}

/// `NameServer` implements this for each `T` that implements `Name`.
pub trait Serves<T> {
    type Server: Resource;

    fn serve(implementation: T) -> Self::Server;
    fn share(implementation: Arc<T>) -> Self::Server;
}

/// The implementation inside a server. `Owned` saves an allocation when no `Arc` is needed.
pub enum Held<T> {
    Owned(T),
    Shared(Arc<T>),
}

impl<T> Held<T> {
    #[inline]
    pub fn get(&self) -> &T {
        match self {
            Self::Owned(implementation) => implementation,
            Self::Shared(implementation) => implementation,
        }
    }

    /// The receiver for a method that takes `self: Arc<Self>`. The server of a trait with such a
    /// method is always `Shared`.
    pub fn share(&self) -> Result<Arc<T>, Error> {
        match self {
            Self::Owned(_) => Err("a method needs an `Arc` of an unshared implementation".into()),
            Self::Shared(implementation) => Ok(Arc::clone(implementation)),
        }
    }
}

/// A placeholder for describing an API that has no implementation. It implements every API trait,
/// and also serves as any stream of `I` that their methods return. `build()` gives its routes a
/// handler that answers 501.
#[derive(Debug)]
pub struct Unimplemented<I = ()>(PhantomData<fn() -> I>);

impl<I> Default for Unimplemented<I> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<I> Clone for Unimplemented<I> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<I> Stream for Unimplemented<I> {
    type Item = I;

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<I>> {
        Poll::Ready(None)
    }
}

impl AsyncRead for Unimplemented {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        _: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

impl ApiDecl {
    pub const fn of<T: 'static>(name: &'static str) -> Self {
        Self {
            name,
            is_implemented: || TypeId::of::<T>() != TypeId::of::<Unimplemented>(),
        }
    }
}

impl Binder<'_> {
    /// The factory for a server that was registered by type. jaxrs cannot build one, so this
    /// reports a mistake.
    pub fn needs_instance<S: 'static>(&mut self, server: &str) -> Factory<S> {
        self.found.mistakes.push(format!(
            "jaxrs cannot build the implementation of an API trait\n\
             help: register it with `.resource_instance({server}::new(..))`"
        ));
        Factory::new(|_| Err(format!("no `{}` was given", TypeModel::of::<S>()).into()))
    }
}

// In a trait, a returned `impl Trait` is a different type for each borrow of `self`, so no
// converter can be made for it in advance. Generated code wraps it in one of the next two types,
// which adds no cost.

/// What a locator returned as an `impl Name`, where `S` is `NameServer`.
pub struct Implemented<S>(SubResource, PhantomData<fn() -> S>);

impl<S> Implemented<S> {
    pub fn new(server: impl Resource) -> Self {
        Self(SubResource::new(server), PhantomData)
    }
}

impl<R: Resource> Probe<R> {
    pub fn implements<S>(&self) -> Locatable<Implemented<S>> {
        Locatable(<R as Located>::TYPE, |implemented| implemented.0)
    }
}

#[diagnostic::do_not_recommend]
impl<S> Locates<S> for Implemented<S> {}

/// What a method returned as an `impl Stream<Item = I>`.
pub struct Streamed<I>(Pin<Box<dyn Stream<Item = I> + Send>>);

impl<I> Streamed<I> {
    pub fn new(stream: impl Stream<Item = I> + Send + 'static) -> Self {
        Self(Box::pin(stream))
    }
}

impl<I> Stream for Streamed<I> {
    type Item = I;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<I>> {
        self.0.as_mut().poll_next(cx)
    }
}
