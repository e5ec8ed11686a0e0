//! `#[timeout]`: work that is still waiting at its deadline is dropped.

use tokio::time::timeout_at;

use crate::Error;
use crate::context::Deadline;
use crate::error::TimedOut;
use crate::util::BoxFuture;

type Work<'a, T> = BoxFuture<'a, Result<T, Error>>;

#[inline]
pub(super) fn within<'a, T: 'a>(deadline: Option<Deadline>, work: Work<'a, T>) -> Work<'a, T> {
    match deadline {
        None => work,
        Some(deadline) => timed(deadline, work),
    }
}

#[inline(never)]
fn timed<'a, T: 'a>(deadline: Deadline, work: Work<'a, T>) -> Work<'a, T> {
    Box::pin(async move {
        let result = timeout_at(deadline.at, work).await;
        result.unwrap_or_else(|_| Err(TimedOut::after(deadline.allowed()).into()))
    })
}
