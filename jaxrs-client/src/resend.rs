//! Decides whether a request is sent again, and after what delay.

use std::hash::{BuildHasher, RandomState};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, SystemTime};

use bytes::Bytes;
use http::header::RETRY_AFTER;
use http::{HeaderMap, Method, Response, StatusCode};
use http_body::Body as _;
use jaxrs_core::body::Body;

use crate::{ClientError, ClientErrorKind};

/// How many times a request is resent at once after the server refuses it unprocessed.
const MAX_REFUSALS: u32 = 10;

/// What the transport knows about a request that got no response.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    /// The server says that it did nothing with the request (RFC 9113 §8.7).
    Unprocessed,
    /// A reused connection closed before any byte of the response arrived.
    StaleConnection,
    Unknown,
}

/// The builder's settings for retries.
#[derive(Clone, Copy)]
pub(crate) struct Retries {
    pub(crate) count: u32,
    pub(crate) first_delay: Duration,
    pub(crate) longest_delay: Duration,
}

impl Default for Retries {
    fn default() -> Self {
        Self {
            count: 0,
            first_delay: Duration::from_millis(100),
            longest_delay: Duration::from_secs(30),
        }
    }
}

/// How a request goes out again.
pub(crate) enum Resend {
    Now,
    OnNewConnection,
    After(Duration),
}

/// The attempts that one call has used up.
pub(crate) struct Attempts {
    settings: Retries,
    refusals: u32,
    has_met_stale_connection: bool,
    retries: u32,
}

impl Attempts {
    pub(crate) fn new(settings: Retries) -> Self {
        Self {
            settings,
            refusals: 0,
            has_met_stale_connection: false,
            retries: 0,
        }
    }

    /// Decides how to send the request again. Returns `None` if `result` is final.
    pub(crate) fn next(
        &mut self,
        method: &Method,
        result: &Result<Response<Body>, ClientError>,
    ) -> Option<Resend> {
        let is_idempotent = method.is_idempotent();
        let error = match result {
            Ok(response) if is_idempotent && is_temporary(response.status()) => {
                return self.retry(retry_after(response.headers()).unwrap_or_default());
            }
            Ok(_) => return None,
            Err(error) => error,
        };
        match (error.fate(), error.kind()) {
            (Fate::Unprocessed, _) if self.refusals < MAX_REFUSALS => {
                self.refusals += 1;
                Some(Resend::Now)
            }
            (Fate::StaleConnection, _) if is_idempotent && !self.has_met_stale_connection => {
                self.has_met_stale_connection = true;
                Some(Resend::OnNewConnection)
            }
            (Fate::Unprocessed, _) | (_, ClientErrorKind::Connect) => self.retry(Duration::ZERO),
            (_, ClientErrorKind::Transport | ClientErrorKind::Timeout) if is_idempotent => {
                self.retry(Duration::ZERO)
            }
            _ => None,
        }
    }

    fn retry(&mut self, asked: Duration) -> Option<Resend> {
        let settings = self.settings;
        if self.retries == settings.count || asked > settings.longest_delay {
            return None;
        }
        let factor = 2_u32.saturating_pow(self.retries);
        self.retries += 1;
        let full = (settings.first_delay.saturating_mul(factor)).min(settings.longest_delay);
        // Jitter of up to half, so that clients that failed together do not retry together.
        let thousandths = (RandomState::new().hash_one(()) % 500) as u32;
        Some(Resend::After((full - full / 1000 * thousandths).max(asked)))
    }
}

/// Whether the same request may succeed later.
pub(crate) fn is_temporary(status: StatusCode) -> bool {
    matches!(status.as_u16(), 429 | 502..=504)
}

/// Reads Retry-After, which is a number of seconds or a date (RFC 9110 §10.2.3).
pub(crate) fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = headers.get(RETRY_AFTER)?.to_str().ok()?;
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(text.parse().map_or(Duration::MAX, Duration::from_secs));
    }
    let date = httpdate::parse_http_date(text).ok()?;
    Some(date.duration_since(SystemTime::now()).unwrap_or_default())
}

/// Copies the bytes of `body` for a resend. Returns `None` for a stream, which can be sent only
/// once.
pub(crate) fn copy_of(body: &mut Body) -> Option<Bytes> {
    // A body with an exact size is always in memory, as a single frame.
    body.size_hint().exact()?;
    let bytes = match Pin::new(&mut *body).poll_frame(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(Some(Ok(frame))) => frame.into_data().unwrap_or_default(),
        _ => Bytes::new(),
    };
    *body = bytes.clone().into();
    Some(bytes)
}
