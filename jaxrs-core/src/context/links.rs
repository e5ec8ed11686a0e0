//! Makes typed links absolute while a response is serialised.
//!
//! Serde cannot pass a context to `serialize`, so a link reads its base URI from a thread-local.
//! The thread-local is set for only one synchronous call or one poll at a time, so another task on
//! the same thread never sees it.

use std::future::poll_fn;
use std::pin::pin;

use jaxrs_syntax::UriReference;
use scoped_tls::scoped_thread_local;
use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use super::{ResourceContext, UriInfo, UriRoutingContext};
use crate::link::{Link, LinkBase, LinkError, Linkable};
use crate::{Ref, RequestContext};

// `REQUEST` is preferred, because the base URI is then computed only if a link is serialised.
// `BASE` is for an async writer, which borrows the request itself, and for a client, which has no
// request.
scoped_thread_local!(static REQUEST: UriRoutingContext);
scoped_thread_local!(static BASE: ResourceContext);

/// Runs `serialize`, making any links that it writes absolute under the base URI of `request`.
#[inline]
pub(crate) fn with_links<T>(request: Option<&RequestContext>, serialize: impl FnOnce() -> T) -> T {
    match request {
        Some(request) => REQUEST.set(request.uri_info(), serialize),
        None => serialize(),
    }
}

/// Runs `writer`, making any links that it writes absolute under `base`.
pub(crate) async fn with_links_async<F: Future>(
    base: Option<ResourceContext>,
    writer: F,
) -> F::Output {
    let Some(base) = base else {
        return writer.await;
    };
    let mut writer = pin!(writer);
    poll_fn(|cx| BASE.set(&base, || writer.as_mut().poll(cx))).await
}

fn with_current_base<T>(render: impl FnOnce(Option<LinkBase<'_>>) -> T) -> T {
    if REQUEST.is_set() {
        REQUEST.with(|request| render(Some(request.link_base())))
    } else if BASE.is_set() {
        BASE.with(|base| render(Some(base.link_base())))
    } else {
        render(None)
    }
}

impl<T: Linkable> Ref<T> {
    /// The link as an absolute URI under a request's base URI.
    pub fn to_absolute_uri(&self, uri: &dyn UriInfo) -> Result<UriReference, LinkError> {
        self.as_path().render(Some(uri.routing().link_base()))
    }
}

impl<T: Linkable> Serialize for Ref<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let uri = with_current_base(|base| self.as_path().render(base));
        serializer.serialize_str(uri.map_err(S::Error::custom)?.as_str())
    }
}

impl Serialize for Link {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let uri = with_current_base(|base| self.target.render(base)).map_err(S::Error::custom)?;
        self.serialize_with(uri.as_str(), serializer)
    }
}
