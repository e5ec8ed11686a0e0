//! Makes the values that a function takes, and finishes them before the head is sent.

use std::sync::{Arc, LazyLock};

use http::StatusCode;

use super::deadline::within;
use super::read::load_form;
use crate::context::RawBody;
use crate::error::catch_panic;
use crate::observe::log_fault;
use crate::resource::Instance;
use crate::routing::{Call, unauthenticated};
use crate::scoped::{Creator, Life, Needs, RequestScoped, Scoped, ValueFailed};
use crate::util::BoxFuture;
use crate::workers::{ReaderInterceptorContext, WriterInterceptorContext};
use crate::{Error, RequestContext};

/// An anonymous caller is turned away first, so that nothing is read or made for one.
pub(super) fn prepare<'a>(
    cx: &'a mut RequestContext,
    needs: &'a Needs,
) -> BoxFuture<'a, Result<(), Error>> {
    within(cx.deadline, supply(cx, needs, needs.body))
}

fn supply<'a>(
    cx: &'a mut RequestContext,
    needs: &'a Needs,
    reads_body: bool,
) -> BoxFuture<'a, Result<(), Error>> {
    Box::pin(async move {
        if needs.caller && cx.principal().is_none() {
            return Err(unauthenticated(cx).into());
        }
        if needs.raw_body {
            RawBody::load(cx).await?;
        }
        if needs.form {
            #[cfg(feature = "multipart")]
            if !needs.parts.is_empty() {
                super::parts::load(cx, &needs.parts).await?;
            }
            load_form(cx).await?;
        }
        for creator in &needs.values {
            make(cx, creator, reads_body).await?;
        }
        Ok(())
    })
}

/// Does nothing if the value has been made.
async fn make(cx: &mut RequestContext, creator: &Creator, reads_body: bool) -> Result<(), Error> {
    // A `create` has no receiver, and ignores this.
    static NO_INSTANCE: LazyLock<Instance> = LazyLock::new(|| Arc::new(()));
    if cx.life().knows(creator)? {
        return Ok(());
    }
    if let Some(needs) = &creator.needs {
        supply(cx, needs, reads_body).await?;
    }
    // A value with a `finish` holds something, such as a connection, that a slow upload must not.
    if reads_body && creator.finish.is_some() {
        let is_encoded = cx.headers().contains_key(http::header::CONTENT_ENCODING);
        cx.input().preload(is_encoded).await?;
    }
    let index = cx.life().reserve(creator)?;
    let made = match creator.create.invoke(&NO_INSTANCE, cx) {
        Call::Ready(made) => made,
        Call::Pending(future) => future.await,
    };
    let derived = creator.found.returns.derived;
    let made = made.map_err(|error| ValueFailed::new(error, derived));
    cx.life().settle(index, made)
}

/// The request's life if it has one, told of any error that has been mapped.
pub(super) fn take_stock(cx: &RequestContext) -> Option<Arc<Life>> {
    let life = cx.life.get()?;
    if let Some(error) = &cx.routing.mapped_error {
        life.note_failure(error);
    }
    Some(Arc::clone(life))
}

/// The error of a `finish` is mapped even if the response that it replaces was an error's.
pub(super) fn map_afresh(cx: &mut RequestContext, error: Error) -> Error {
    cx.routing.mapped_error = None;
    error
}

/// Finishes the values for a response that has `status`. The first error is to replace it.
pub(super) async fn finish(life: &Life, status: StatusCode) -> Result<(), Error> {
    while let Some(due) = life.next_to_finish(status) {
        let result = catch_panic(async { due?.finish().await }).await;
        // The others wait for the status of the response that this error becomes.
        result.inspect_err(|error| life.note_failure(error))?;
    }
    life.note_head(status);
    Ok(())
}

/// Finishes the values for the plain 500 that follows a second error.
pub(super) async fn give_up(cx: &RequestContext, life: &Life, error: &Error) {
    life.note_failure(error);
    while let Err(error) = finish(life, StatusCode::INTERNAL_SERVER_ERROR).await {
        log_fault(&cx.routing, &error);
    }
}

impl RequestContext {
    /// The request's `T`, which is made now unless it has been already.
    ///
    /// If `create` failed, so does each later call. A response filter sees those responses too, so
    /// it should not pass that error on with `?`: a second error ends in a plain 500.
    ///
    /// ```
    /// use jaxrs::prelude::*;
    ///
    /// struct Tenant(String);
    ///
    /// #[jaxrs::request_scoped]
    /// impl Tenant {
    ///     fn create(#[header_param("X-Tenant")] name: String) -> Self {
    ///         Self(name)
    ///     }
    /// }
    ///
    /// #[provider]
    /// struct Suspended;
    ///
    /// impl RequestFilter for Suspended {
    ///     async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
    ///         if request.scoped::<Tenant>().await?.0 == "acme" {
    ///             request.abort_with(Response::new(StatusCode::PAYMENT_REQUIRED));
    ///         }
    ///         Ok(())
    ///     }
    /// }
    /// ```
    pub async fn scoped<T: RequestScoped>(&mut self) -> Result<Scoped<'_, T>, Error> {
        let app = self.application().clone();
        make(self, app.creator::<T>()?, false).await?;
        Ok(Scoped::new(self.life().lease(true)?))
    }
}

const NO_REQUEST: &str = "this body is not a served request's, so it has no request-scoped values";

impl ReaderInterceptorContext<'_> {
    /// The request's `T`; see [`RequestContext::scoped`]. In a client, it is an error.
    pub async fn scoped<T: RequestScoped>(&mut self) -> Result<Scoped<'_, T>, Error> {
        self.request_mut().ok_or(NO_REQUEST)?.scoped().await
    }
}

impl WriterInterceptorContext<'_> {
    /// The request's `T`; see [`RequestContext::scoped`]. In a client, it is an error.
    ///
    /// Values are finished when the response commits, so ask for one that has a `finish` before
    /// you [proceed](Self::proceed).
    pub async fn scoped<T: RequestScoped>(&mut self) -> Result<Scoped<'_, T>, Error> {
        self.request_mut().ok_or(NO_REQUEST)?.scoped().await
    }
}
