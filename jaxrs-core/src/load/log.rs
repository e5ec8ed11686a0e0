//! Logs the requests that are refused for exceeding a limit.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::Error;
use crate::error::http_cause;
use crate::log::print_if_unheard;
use crate::throttle::Throttle;
use crate::util::lock;

/// Throttles the log separately for each limit, so that a frequent refusal cannot hide a rare one.
#[derive(Default)]
pub(crate) struct LimitLog(Mutex<FxHashMap<&'static str, Throttle>>);

impl LimitLog {
    /// Logs `error` if it comes from a limit.
    pub(crate) fn report(&self, error: &Error) {
        let cause = http_cause(error.as_ref());
        let Some((error, limit)) = cause.and_then(|error| Some((error, error.limit()?))) else {
            return;
        };
        let Some(suppressed) = lock(&self.0).entry(limit).or_default().admit() else {
            return;
        };
        tracing::warn!(target: "jaxrs", limit, suppressed, "refused a request: {error}");
        // The operator must hear of an overload even without a subscriber, but not of a client's
        // oversized request.
        if error.status().is_server_error() {
            print_if_unheard(
                "warning",
                format_args!("refused a request at `{limit}`: {error}"),
            );
        }
    }
}
