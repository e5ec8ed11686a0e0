//! `#[run_to_completion]`: once the method has started, the request goes on even if its client
//! disconnects.

use std::pin::Pin;
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, ready};

use tokio::runtime::Handle;
use tracing::{Instrument, Span};

use super::BoxedContext;
use super::send::Sent;
use super::{Start, answer};
use crate::Application;
use crate::scoped::Life;
use crate::util::BoxFuture;

/// Runs the rest of the pipeline, from the method on, in a future that survives being dropped.
#[inline(never)]
pub(super) fn run_to_completion(app: Application, cx: BoxedContext) -> Completing {
    Completing {
        life: Arc::clone(cx.life()),
        span: cx.span.as_deref().cloned().unwrap_or_else(Span::none),
        rest: Some(Box::pin(async move {
            // Hold the slot, so that work that outlives its client still counts as in flight.
            let _slot = cx.slot.as_ref().and_then(Weak::upgrade);
            answer(app, cx, Start::Method).await
        })),
    }
}

/// A request that must run to completion. It is polled in place like any other request, and is
/// spawned as a task only if it is dropped before it has finished.
pub(super) struct Completing {
    rest: Option<BoxFuture<'static, Sent>>,
    life: Arc<Life>,
    span: Span,
}

impl Future for Completing {
    type Output = Sent;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Sent> {
        let rest = self.rest.as_mut().expect("polled after it was ready");
        let sent = ready!(rest.as_mut().poll(cx));
        self.rest = None;
        Poll::Ready(sent)
    }
}

impl Drop for Completing {
    fn drop(&mut self) {
        if let Some(rest) = self.rest.take().filter(|_| self.life.must_complete())
            && let Ok(runtime) = Handle::try_current()
        {
            runtime.spawn(async { drop(rest.await) }.instrument(self.span.clone()));
        }
    }
}
