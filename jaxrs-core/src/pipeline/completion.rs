//! `#[run_to_completion]`: a request whose method has started outlives its client.

use std::pin::Pin;
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, ready};

use tokio::runtime::Handle;
use tracing::{Instrument, Span};

use super::OwnContext;
use super::send::Sent;
use super::{Start, answer};
use crate::Application;
use crate::scoped::Life;
use crate::util::BoxFuture;

/// The rest of the request's way, from its method on.
#[inline(never)]
pub(super) fn take_over(app: Application, cx: OwnContext) -> Completing {
    Completing {
        life: Arc::clone(cx.life()),
        span: cx.span.as_deref().cloned().unwrap_or_else(Span::none),
        rest: Some(Box::pin(async move {
            // Work that outlives its client is still in flight.
            let _slot = cx.slot.as_ref().and_then(Weak::upgrade);
            answer(app, cx, Start::Method).await
        })),
    }
}

/// It is polled like any request. Only if it is dropped early does it become a task of its own.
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
