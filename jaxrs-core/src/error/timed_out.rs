use std::error::Error as StdError;
use std::fmt;
use std::time::Duration;

use http::StatusCode;

use super::HttpError;

/// The 503 for work that was cancelled at its deadline. Mappers see the inner [`HttpError`].
#[derive(Debug)]
pub(crate) struct TimedOut(HttpError);

impl TimedOut {
    #[cold]
    pub(crate) fn after(allowed: Duration) -> Self {
        let detail = format!("the request took longer than the limit of {allowed:?}");
        let status = StatusCode::SERVICE_UNAVAILABLE;
        Self(HttpError::past_limit(status, "timeout", detail))
    }
}

impl fmt::Display for TimedOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl StdError for TimedOut {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(&self.0)
    }
}
