//! The log lines for requests that pass a limit.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::Error;
use crate::error::http_cause;
use crate::log::print_if_unheard;
use crate::throttle::Throttle;
use crate::util::lock;

/// Throttles each limit's lines apart, so that a frequent one cannot hide a rare one.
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
        // An overload needs the operator even without a subscriber. A client's excess does not.
        if error.status().is_server_error() {
            print_if_unheard(
                "warning",
                format_args!("refused a request at `{limit}`: {error}"),
            );
        }
    }
}
