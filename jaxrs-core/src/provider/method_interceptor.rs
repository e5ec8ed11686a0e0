use std::ops::{Deref, DerefMut};

use super::Bound;
use crate::routing::Route;
use crate::util::BoxFuture;
use crate::{Error, RequestContext, Response};

/// Wraps the call of a resource method, for example to time it, audit it or limit concurrency.
///
/// Method interceptors run after the request filters. The interceptor with the lowest priority
/// number is outermost. The wrapped call includes creating the method's request-scoped values and
/// reading its parameters and entity. If the call fails, the interceptor sees the error before any
/// mapper does.
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::{MethodInterceptor, MethodInterceptorContext};
/// use tokio::sync::Semaphore;
///
/// struct Heavy;
///
/// #[provider]
/// #[name_binding(Heavy)]
/// struct FourAtOnce;
///
/// impl MethodInterceptor for FourAtOnce {
///     async fn around_call(&self, call: &mut MethodInterceptorContext<'_>) -> jaxrs::Result<Response> {
///         static TURNS: Semaphore = Semaphore::const_new(4);
///         let _turn = TURNS.acquire().await?;
///         call.proceed().await
///     }
/// }
/// ```
#[doc(alias = "AroundInvoke")]
pub trait MethodInterceptor: Send + Sync + 'static {
    /// Calls [`proceed`](MethodInterceptorContext::proceed) to run the method, or returns a
    /// response without running it.
    fn around_call(
        &self,
        call: &mut MethodInterceptorContext<'_>,
    ) -> impl Future<Output = Result<Response, Error>> + Send;
}

/// The request as a [`MethodInterceptor`] sees it. It dereferences to [`RequestContext`], and adds
/// [`proceed`](Self::proceed).
#[doc(alias = "InvocationContext")]
pub struct MethodInterceptorContext<'a> {
    pub(crate) request: &'a mut RequestContext,
    pub(crate) route: &'a Route,
    /// The interceptors that have yet to run.
    pub(crate) inner: &'a [Bound<dyn DynMethodInterceptor>],
    pub(crate) progress: Progress,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    NotCalled,
    Running,
    Answered,
    Failed,
}

impl Deref for MethodInterceptorContext<'_> {
    type Target = RequestContext;

    fn deref(&self) -> &RequestContext {
        self.request
    }
}

impl DerefMut for MethodInterceptorContext<'_> {
    fn deref_mut(&mut self) -> &mut RequestContext {
        self.request
    }
}

crate::util::opaque_debug!(MethodInterceptorContext<'a>);

pub(crate) trait DynMethodInterceptor: Send + Sync {
    fn run<'a>(
        &'a self,
        call: &'a mut MethodInterceptorContext<'_>,
    ) -> BoxFuture<'a, Result<Response, Error>>;
}

impl<I: MethodInterceptor> DynMethodInterceptor for I {
    fn run<'a>(
        &'a self,
        call: &'a mut MethodInterceptorContext<'_>,
    ) -> BoxFuture<'a, Result<Response, Error>> {
        Box::pin(self.around_call(call))
    }
}
