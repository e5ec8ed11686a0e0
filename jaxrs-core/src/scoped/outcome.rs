use http::StatusCode;

/// How a request has turned out, for a request-scoped value's `finish` and for
/// [`on_end`](crate::RequestContext::on_end).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub(super) status: Option<StatusCode>,
    pub(super) has_failed: bool,
}

impl Outcome {
    /// Whether the status is below 400 and nothing has failed. An error that a mapper turned into
    /// a lower status is still a failure.
    pub fn is_success(&self) -> bool {
        !self.has_failed && self.status.is_some_and(|status| status.as_u16() < 400)
    }

    /// The response's status. It is `None` only in `on_end`, for a request that was abandoned
    /// before it had a response.
    pub fn status(&self) -> Option<StatusCode> {
        self.status
    }
}

/// For calling `finish` from a unit test.
impl From<StatusCode> for Outcome {
    fn from(status: StatusCode) -> Self {
        Self {
            status: Some(status),
            has_failed: false,
        }
    }
}
