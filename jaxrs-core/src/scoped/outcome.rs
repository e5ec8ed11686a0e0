use http::StatusCode;

/// How a request turned out. It is passed to the `finish` function of a request-scoped value, and
/// to [`on_end`](crate::RequestContext::on_end) callbacks.
///
/// ```
/// use jaxrs::context::Outcome;
/// use jaxrs::prelude::*;
/// # struct Transaction;
/// # impl Transaction {
/// #     async fn begin() -> std::io::Result<Self> { Ok(Self) }
/// #     async fn commit(self) -> std::io::Result<()> { Ok(()) }
/// # }
///
/// struct Tx(Transaction);
///
/// #[jaxrs::request_scoped]
/// impl Tx {
///     async fn create() -> std::io::Result<Self> {
///         Ok(Self(Transaction::begin().await?))
///     }
///
///     async fn finish(self, outcome: Outcome) -> std::io::Result<()> {
///         if outcome.is_success() {
///             self.0.commit().await?;
///         }
///         Ok(())
///     }
/// }
///
/// // A unit test can make an outcome from a status.
/// assert!(Outcome::from(StatusCode::CREATED).is_success());
/// assert!(!Outcome::from(StatusCode::CONFLICT).is_success());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub(super) status: Option<StatusCode>,
    pub(super) has_failed: bool,
}

impl Outcome {
    /// Whether the status is below 400 and nothing has failed. An error counts as a failure even if
    /// a mapper turned it into a status below 400.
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
