//! Serde has no context, so a link finds its base URI in a thread-local. It is set for one
//! synchronous call or one poll at a time, and so never outlives a task's stay on its thread.

use std::future::poll_fn;
use std::pin::pin;

use jaxrs_syntax::UriReference;
use scoped_tls::scoped_thread_local;

use crate::context::UriRoutingContext;
use crate::{Application, RequestContext};

#[derive(Clone)]
pub(crate) struct LinkBase {
    pub(crate) app: Application,
    pub(crate) base: UriReference,
}

// Lending the request costs nothing unless a link is met. A writer borrows it, so gets a copy.
scoped_thread_local!(static REQUEST: UriRoutingContext);
scoped_thread_local!(static BASE: LinkBase);

#[inline]
pub(crate) fn with_links<T>(request: Option<&RequestContext>, serialize: impl FnOnce() -> T) -> T {
    match request {
        Some(request) => REQUEST.set(&request.routing, serialize),
        None => serialize(),
    }
}

pub(crate) async fn with_links_async<F: Future>(base: Option<LinkBase>, writer: F) -> F::Output {
    let Some(base) = base else {
        return writer.await;
    };
    let mut writer = pin!(writer);
    poll_fn(|cx| BASE.set(&base, || writer.as_mut().poll(cx))).await
}

pub(super) fn current() -> Option<LinkBase> {
    let lent = REQUEST
        .is_set()
        .then(|| REQUEST.with(UriRoutingContext::link_base));
    lent.or_else(|| BASE.is_set().then(|| BASE.with(LinkBase::clone)))
}
