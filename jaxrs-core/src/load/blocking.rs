//! A bounded queue in front of tokio's blocking pool. Tokio's own queue is unbounded, and runs a
//! call even if nobody waits for it any more.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task::AbortHandle;

use super::Cap;
use crate::error::Panic;
use crate::{Error, HttpError, Limits};

pub(crate) struct BlockingPool {
    threads: Arc<Semaphore>,
    queue: Arc<Cap>,
}

impl BlockingPool {
    pub(super) fn new(limits: &Limits) -> Self {
        Self {
            threads: Semaphore::new(limits.blocking_threads.min(Semaphore::MAX_PERMITS)).into(),
            queue: Cap::new(limits.blocking_queue),
        }
    }

    /// Runs `call` on a blocking thread. Dropping the future cancels a call that has not begun.
    pub(crate) async fn run<T: Send + 'static>(
        self: Arc<Self>,
        call: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Error> {
        let thread = self.free_thread().await?;
        let (task, result) = on_thread(move || {
            let _thread = thread;
            call()
        });
        // The call may still be queued inside tokio, whose pool has other users and may be smaller.
        let _unless_begun = AbortOnDrop(task);
        result.await
    }

    async fn free_thread(&self) -> Result<OwnedSemaphorePermit, Error> {
        if let Ok(thread) = Arc::clone(&self.threads).try_acquire_owned() {
            return Ok(thread);
        }
        let _place = self.queue.try_take().ok_or_else(|| {
            let max = self.queue.max;
            let detail = format!("the queue for a thread is at its limit of {max} calls");
            HttpError::overloaded("blocking_queue", detail)
        })?;
        Ok(Arc::clone(&self.threads).acquire_owned().await?)
    }
}

/// Hands `call` to tokio, which runs it even if the future of its result is dropped.
pub(crate) fn on_thread<T: Send + 'static>(
    call: impl FnOnce() -> T + Send + 'static,
) -> (AbortHandle, impl Future<Output = Result<T, Error>>) {
    let span = tracing::Span::current();
    let task = tokio::task::spawn_blocking(move || span.in_scope(call));
    (task.abort_handle(), async {
        task.await.map_err(|error| match error.try_into_panic() {
            Ok(payload) => Panic::from_payload(&*payload).into(),
            Err(cancelled) => cancelled.into(),
        })
    })
}

struct AbortOnDrop(AbortHandle);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}
