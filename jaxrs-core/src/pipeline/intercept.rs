//! Calls a method that has method interceptors, or needs something prepared, such as a
//! request-scoped value.

use super::deadline::within;
use super::locate;
use crate::provider::{Bound, DynMethodInterceptor, MethodInterceptorContext, Progress};
use crate::routing::Route;
use crate::util::BoxFuture;
use crate::{Application, Error, RequestContext, Response};

#[inline(never)]
pub(super) fn call<'a>(
    app: &'a Application,
    cx: &'a mut RequestContext,
    route: &'a Route,
) -> BoxFuture<'a, Result<Response, Error>> {
    // Without interceptors, `locate::call` applies the deadline.
    let has_interceptors = !cx.routing.chains().method_interceptors.is_empty();
    within(
        cx.deadline.filter(|_| has_interceptors),
        Box::pin(async move {
            let chains = cx.routing.hold_chains(app);
            through(cx, route, &chains.method_interceptors).await
        }),
    )
}

async fn through(
    cx: &mut RequestContext,
    route: &Route,
    interceptors: &[Bound<dyn DynMethodInterceptor>],
) -> Result<Response, Error> {
    let Some((first, inner)) = interceptors.split_first() else {
        return locate::call(cx, route, route.as_method()?).await;
    };
    let mut call = MethodInterceptorContext {
        request: cx,
        route,
        inner,
        progress: Progress::NotCalled,
    };
    let result = first.provider.run(&mut call).await;
    let progress = call.progress;
    if progress == Progress::Running {
        cx.life().note_cut_off();
    }
    let replacement = cx.aborted.take();
    // If the response is not the method's own, the type negotiated for the method does not apply.
    if progress != Progress::Answered || replacement.is_some() {
        cx.negotiation.choice = None;
    }
    result.map(|response| replacement.map_or(response, |replacement| *replacement))
}

impl MethodInterceptorContext<'_> {
    /// Runs the next interceptor or, after the last one, the method. Calling this twice is an
    /// error, because the first call has consumed the request's body.
    ///
    /// If this returns an error, the request-scoped values are finished with a failed outcome, even
    /// if the interceptor goes on to return a successful response.
    pub async fn proceed(&mut self) -> Result<Response, Error> {
        if self.progress != Progress::NotCalled {
            return Err("a method interceptor called `proceed` twice".into());
        }
        if let Some(response) = self.request.aborted.take() {
            return Ok(*response);
        }
        self.progress = Progress::Running;
        let result = through(self.request, self.route, self.inner).await;
        self.progress = match result {
            Ok(_) => Progress::Answered,
            Err(_) => Progress::Failed,
        };
        result.inspect_err(|error| self.request.life().note_failure(error))
    }
}
