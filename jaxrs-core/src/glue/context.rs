//! `#[context]` arguments and fields.

use std::ops::Deref;
use std::sync::Arc;

use http::{Extensions, HeaderMap, Method};

use super::{Binder, Call, Probe};
use crate::context::{
    ExtendedUriInfo, ResourceContext, ResourceInfo, RoutingContext, UriInfo, UriRoutingContext,
};
use crate::model::TypeModel;
use crate::security::SecurityContext;
use crate::workers::MessageBodyWorkers;
use crate::{Application, Error, RequestContext};

pub trait ContextView {
    fn view(request: &RequestContext) -> &Self;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `#[context]` type",
    label = "the request cannot give this",
    note = "for a value of your own, write `#[inject]`; for an axum extractor that needs the \
            router's state, write `#[context(state = AppState)]`",
    note = "an argument can borrow `&dyn UriInfo`, `&dyn ExtendedUriInfo`, `&dyn ResourceInfo`, \
            `&dyn RoutingContext`, `&dyn MessageBodyWorkers`, `&RequestContext`, `&HeaderMap` or \
            `&Extensions`, or be an axum extractor that needs no state",
    note = "an argument or field can own a `UriRoutingContext`, `ResourceContext`, \
            `SecurityContext`, `HeaderMap`, `Method` or `Application`"
)]
pub trait FromContext: Sized {
    fn from_context(request: &RequestContext) -> Self;
}

macro_rules! views {
    ($($type:ty => |$request:ident| $view:expr,)*) => {$(
        impl ContextView for $type {
            #[inline]
            fn view($request: &RequestContext) -> &Self {
                $view
            }
        }
    )*};
}

views! {
    RequestContext => |request| request,
    UriRoutingContext => |request| &request.routing,
    dyn UriInfo => |request| &request.routing,
    dyn ExtendedUriInfo => |request| &request.routing,
    dyn ResourceInfo => |request| &request.routing,
    dyn RoutingContext => |request| &request.routing,
    dyn MessageBodyWorkers => |request| request.registry(),
    HeaderMap => |request| request.headers(),
    Extensions => |request| request.extensions(),
    Application => |request| request.application(),
}

macro_rules! handles {
    ($($type:ty => |$request:ident| $make:expr,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl FromContext for $type {
            fn from_context($request: &RequestContext) -> Self {
                $make
            }
        }
    )*};
}

handles! {
    UriRoutingContext => |request| request.routing.clone(),
    ResourceContext => |request| request.resource_context(),
    SecurityContext => |request| request.security(),
    HeaderMap => |request| request.headers().clone(),
    Method => |request| request.method().clone(),
    Application => |request| request.application().clone(),
}

/// Whether `#[inject]` was written for what `#[context]` gives. A `&dyn` is injected as an `Arc`.
pub(super) fn is_context(wanted: TypeModel) -> bool {
    wanted.is::<Arc<dyn UriInfo>>()
        || wanted.is::<Arc<dyn ExtendedUriInfo>>()
        || wanted.is::<Arc<dyn ResourceInfo>>()
        || wanted.is::<Arc<dyn RoutingContext>>()
        || wanted.is::<Arc<dyn MessageBodyWorkers>>()
        || wanted.is::<UriRoutingContext>()
        || wanted.is::<ResourceContext>()
        || wanted.is::<SecurityContext>()
        || wanted.is::<Application>()
}

impl<T: ContextView + ?Sized> Probe<T> {
    #[inline]
    pub fn view<'a>(&self, request: &'a RequestContext) -> &'a T {
        T::view(request)
    }
}

/// A handle that is lent to an argument which asked for a reference.
pub struct Lent<T: ?Sized>(Box<T>);

impl<T: ?Sized> Deref for Lent<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: ?Sized> Probe<T, 1> {
    pub fn view(&self, request: &RequestContext) -> Lent<T>
    where
        T: FromContext,
    {
        Lent(Box::new(T::from_context(request)))
    }
}

/// An owned argument. Another library's extractor may have to wait for it.
pub struct ContextArg<T> {
    extract: for<'a> fn(&'a mut RequestContext) -> Call<'a, T>,
    state: Option<TypeModel>,
}

impl Binder<'_> {
    pub fn context<T>(&mut self, argument: ContextArg<T>) -> ContextArg<T> {
        self.found.host_states.extend(argument.state);
        argument
    }
}

impl<T> ContextArg<T> {
    pub fn new(extract: for<'a> fn(&'a mut RequestContext) -> Call<'a, T>) -> Self {
        Self {
            extract,
            state: None,
        }
    }

    /// Notes that it needs an `S` from the host's router, unless one is bound.
    pub fn with_state<S: 'static>(self) -> Self {
        Self {
            state: Some(TypeModel::of::<S>()),
            ..self
        }
    }

    pub async fn extract(&self, request: &mut RequestContext) -> Result<T, Error> {
        let future = match (self.extract)(request) {
            Call::Ready(result) => return result,
            Call::Pending(future) => future,
        };
        future.await
    }
}

fn handle<T: FromContext>() -> ContextArg<T> {
    ContextArg::new(|request| Call::Ready(Ok(T::from_context(request))))
}

impl<T: FromContext> Probe<T> {
    pub fn context(&self) -> ContextArg<T> {
        handle()
    }
}

// Ranks 1 and 2 are the axum adapter's.
impl<T> Probe<T, 3> {
    pub fn context(&self) -> ContextArg<T>
    where
        T: FromContext,
    {
        handle()
    }
}
