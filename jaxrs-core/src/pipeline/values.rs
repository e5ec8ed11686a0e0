//! Request-scoped values: creates those that a function takes, and finishes them before the
//! response head is sent.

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

/// Provides what a function needs before it is called: the raw body, the form and request-scoped
/// values. If it needs a principal, an anonymous caller gets 401 before anything is read or
/// created.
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

/// Runs a value's `create`, after providing what that needs. Does nothing if the value exists.
async fn make(cx: &mut RequestContext, creator: &Creator, reads_body: bool) -> Result<(), Error> {
    // `invoke` wants a resource instance, but `create` has no receiver and ignores it.
    static NO_INSTANCE: LazyLock<Instance> = LazyLock::new(|| Arc::new(()));
    if cx.life().knows(creator)? {
        return Ok(());
    }
    if let Some(needs) = &creator.needs {
        supply(cx, needs, reads_body).await?;
    }
    // A value with a `finish` usually holds something scarce, such as a database connection.
    // Receive the body first, so that a slow upload cannot tie that up.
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

/// Returns the request's `Life`, if it has one, after recording any mapped error as a failure.
pub(super) fn life_with_failures(cx: &RequestContext) -> Option<Arc<Life>> {
    let life = cx.life.get()?;
    if let Some(error) = &cx.routing.mapped_error {
        life.note_failure(error);
    }
    Some(Arc::clone(life))
}

/// Forgets any earlier mapped error, so that `error`, which comes from a `finish`, is mapped too
/// and does not count as a second error.
pub(super) fn as_first_error(cx: &mut RequestContext, error: Error) -> Error {
    cx.routing.mapped_error = None;
    error
}

/// Finishes the values, newest first, for a response with `status`. Stops at the first error, which
/// the caller must send in place of the response.
pub(super) async fn finish(life: &Life, status: StatusCode) -> Result<(), Error> {
    while let Some(due) = life.next_to_finish(status) {
        let result = catch_panic(async { due?.finish().await }).await;
        // The remaining values are finished later, with the status that this error is mapped to.
        result.inspect_err(|error| life.note_failure(error))?;
    }
    life.note_head(status);
    Ok(())
}

/// Finishes the values for the plain 500 that follows a second error.
pub(super) async fn finish_as_failed(cx: &RequestContext, life: &Life, error: &Error) {
    life.note_failure(error);
    while let Err(error) = finish(life, StatusCode::INTERNAL_SERVER_ERROR).await {
        log_fault(&cx.routing, &error);
    }
}

impl RequestContext {
    /// Returns the request-scoped value of type `T`, creating it on first use.
    ///
    /// If `T`'s `create` fails, every later call fails too. Response filters also run on the
    /// resulting error response, so a response filter should not pass this error on with `?`: a
    /// second error ends in a plain 500.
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
    /// Returns the request-scoped value of type `T`, like [`RequestContext::scoped`]. In a client,
    /// which has no such values, it returns an error.
    pub async fn scoped<T: RequestScoped>(&mut self) -> Result<Scoped<'_, T>, Error> {
        self.request_mut().ok_or(NO_REQUEST)?.scoped().await
    }
}

impl WriterInterceptorContext<'_> {
    /// Returns the request-scoped value of type `T`, like [`RequestContext::scoped`]. In a client,
    /// which has no such values, it returns an error.
    ///
    /// Values are finished when the response commits. If `T` has a `finish`, ask for it before you
    /// call [`proceed`](Self::proceed).
    pub async fn scoped<T: RequestScoped>(&mut self) -> Result<Scoped<'_, T>, Error> {
        self.request_mut().ok_or(NO_REQUEST)?.scoped().await
    }
}
