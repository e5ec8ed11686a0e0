//! `#[context]` arguments and fields.

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use http::{Extensions, HeaderMap, Method};

use super::scoped::{Borrowed, ByValue, cloned};
use super::{Binder, Call, Probe};
use crate::context::{
    ExtendedUriInfo, RawBody, ResourceContext, ResourceInfo, RoutingContext, UriInfo,
    UriRoutingContext,
};
use crate::model::TypeModel;
use crate::scoped::RequestScoped;
use crate::security::SecurityContext;
use crate::workers::MessageBodyWorkers;
use crate::{Application, Error, RequestContext};

pub trait ContextView {
    fn view(request: &RequestContext) -> &Self;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `#[context]` type",
    label = "jaxrs cannot get this type from a request",
    note = "to create it for each request, write `#[jaxrs::request_scoped] impl {Self} {{ fn \
            create(..) -> Self {{ .. }} }}`; for a value given to `.bind(..)`, write `#[inject]`; \
            for the authenticated caller, write `#[principal]`",
    note = "for an axum extractor that needs the router's state, write \
            `#[context(state = AppState)]`",
    note = "an argument can borrow `&dyn UriInfo`, `&dyn ExtendedUriInfo`, `&dyn ResourceInfo`, \
            `&dyn RoutingContext`, `&dyn MessageBodyWorkers`, `&RequestContext`, `&HeaderMap` or \
            `&Extensions`, or be an axum extractor that needs no state",
    note = "an argument or field can own a `UriRoutingContext`, `ResourceContext`, \
            `SecurityContext`, `HeaderMap`, `Method`, `Application` or `RawBody`"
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
    RawBody => |request| RawBody::of(request),
    Application => |request| request.application().clone(),
}

/// Whether `wanted` is a `#[context]` type, so that `#[inject]` on it is a mistake. An injected
/// `&dyn Trait` is looked up as `Arc<dyn Trait>`.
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
        || wanted.is::<RawBody>()
}

impl Binder<'_> {
    /// Records which parts of the request a `#[context]` of type `T` can read: the URI, the caller
    /// or the raw body.
    fn reveals<T: ?Sized + 'static>(&mut self) {
        let hides_uri = [
            TypeId::of::<HeaderMap>(),
            TypeId::of::<Method>(),
            TypeId::of::<Extensions>(),
            TypeId::of::<SecurityContext>(),
            TypeId::of::<Application>(),
            TypeId::of::<RawBody>(),
        ];
        let of = TypeId::of::<T>();
        self.found.reads_uri |= !hides_uri.contains(&of);
        self.found.demands.reads_security |= of == TypeId::of::<SecurityContext>();
        self.found.demands.reads_raw_body |= of == TypeId::of::<RawBody>();
    }
}

/// An argument that borrows part of the request.
pub struct View<T: ?Sized>(PhantomData<fn(&T)>);

impl<T: ContextView + ?Sized> View<T> {
    #[inline]
    pub fn lend<'a>(&self, request: &'a RequestContext) -> Result<&'a T, Error> {
        Ok(T::view(request))
    }
}

/// An argument that borrows a value, such as a `SecurityContext`, that is made just for the call.
pub struct Lent<T: ?Sized>(fn(&RequestContext) -> Box<T>);

impl<T: ?Sized> Lent<T> {
    pub fn lend(&self, request: &RequestContext) -> Result<Box<T>, Error> {
        Ok(self.0(request))
    }
}

impl<T: ContextView + ?Sized + 'static> Probe<T> {
    pub fn lent(&self, binder: &mut Binder<'_>) -> View<T> {
        binder.reveals::<T>();
        View(PhantomData)
    }
}

impl<T: RequestScoped> Probe<T, 1> {
    pub fn lent(&self, binder: &mut Binder<'_>) -> Borrowed<T> {
        binder.borrow(false)
    }
}

impl<T: ?Sized + 'static> Probe<T, 2> {
    pub fn lent(&self, binder: &mut Binder<'_>) -> Lent<T>
    where
        T: FromContext,
    {
        binder.reveals::<T>();
        Lent(|request| Box::new(T::from_context(request)))
    }
}

pub struct ContextField<T>(fn(&RequestContext) -> Result<T, Error>);

impl<T> ContextField<T> {
    pub fn extract(&self, request: &RequestContext) -> Result<T, Error> {
        self.0(request)
    }
}

impl<T: RequestScoped> Probe<T> {
    pub fn field(&self, binder: &mut Binder<'_>) -> ContextField<T>
    where
        T: ByValue,
    {
        binder.require::<T>();
        ContextField(cloned)
    }
}

impl<T: 'static> Probe<T, 1> {
    pub fn field(&self, binder: &mut Binder<'_>) -> ContextField<T>
    where
        T: FromContext,
    {
        binder.reveals::<T>();
        ContextField(|request| Ok(T::from_context(request)))
    }
}

/// An owned `#[context]` argument. Extraction is async, because it may run another library's
/// extractor.
pub struct ContextArg<T> {
    extract: for<'a> fn(&'a mut RequestContext) -> Call<'a, T>,
    state: Option<TypeModel>,
    may_reject: bool,
    /// For a request-scoped value, tells the binder that the function needs it.
    require: Option<fn(&mut Binder<'_>)>,
}

impl Binder<'_> {
    pub fn context<T: 'static>(&mut self, argument: ContextArg<T>) -> ContextArg<T> {
        match argument.require {
            Some(require) => require(self),
            None => self.reveals::<T>(),
        }
        self.found.host_states.extend(argument.state);
        self.found.demands.has_foreign_extractor |= argument.may_reject;
        argument
    }
}

impl<T> ContextArg<T> {
    pub fn new(extract: for<'a> fn(&'a mut RequestContext) -> Call<'a, T>) -> Self {
        Self {
            extract,
            state: None,
            may_reject: false,
            require: None,
        }
    }

    /// Marks this as another library's extractor, which may refuse the request with its own
    /// response.
    pub fn rejecting(self) -> Self {
        Self {
            may_reject: true,
            ..self
        }
    }

    /// Marks this as needing the state `S`, from the host's router unless an `S` is bound.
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

// The axum adapter adds trait methods at this rank and the next. An inherent method such as this
// one takes precedence over them.
impl<T: RequestScoped> Probe<T, 1> {
    pub fn context(&self) -> ContextArg<T>
    where
        T: ByValue,
    {
        ContextArg {
            require: Some(|binder| binder.require::<T>()),
            ..ContextArg::new(|request| Call::Ready(cloned(request)))
        }
    }
}

impl<T> Probe<T, 3> {
    pub fn context(&self) -> ContextArg<T>
    where
        T: FromContext,
    {
        handle()
    }
}
