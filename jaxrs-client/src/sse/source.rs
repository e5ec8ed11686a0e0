use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use futures_core::Stream;
use http::header::{ACCEPT, CACHE_CONTROL};
use http::{HeaderName, StatusCode};
use jaxrs_core::EntityType;
use jaxrs_syntax::MediaType;

use super::InboundEvent;
use super::parser::Parser;
use crate::entity::{EntityReader, unreadable};
use crate::resend::{self, is_temporary};
use crate::{BoxFuture, ClientError, ClientErrorKind, ClientResponse, ResponseStream, Target};

pub(crate) const LAST_EVENT_ID: HeaderName = HeaderName::from_static("last-event-id");
const SHORTEST_BACKOFF: Duration = Duration::from_millis(100);
const LONGEST_BACKOFF: Duration = Duration::from_secs(30);
const DEFAULT_ATTEMPTS: u32 = 10;

/// A `Stream` of server-sent events that reconnects by itself. [`Target::events`] opens it.
///
/// When a connection ends, the source waits and then reconnects with a Last-Event-ID header. While
/// the server is unreachable or answers 429, 502, 503 or 504, it
/// [tries again](Self::reconnect_attempts) with longer and longer delays. A 204 ends the stream.
/// Any other failure is yielded as the stream's last item. Dropping the source closes the
/// connection.
///
/// ```no_run
/// # async fn watch(client: jaxrs::client::Client) -> jaxrs::Result<()> {
/// let mut events = client.target("/prices").events().await?;
/// while let Some(event) = events.event().await? {
///     println!("{}: {:?}", event.name(), event.read::<Vec<f64>>().await?);
/// }
/// # Ok(()) }
/// ```
#[doc(alias = "SseEventSource")]
#[must_use]
pub struct EventSource {
    settings: Settings,
    state: State,
}

#[derive(Clone, Copy, Debug)]
struct Settings {
    reconnect_delay: Duration,
    reconnect_attempts: u32,
    idle_timeout: Duration,
}

type Next = Result<Option<InboundEvent>, ClientError>;

enum State {
    Idle(Box<Subscription>),
    /// The future is stored here, so that no event is lost if the caller cancels its wait.
    Waiting(BoxFuture<'static, (Box<Subscription>, Next)>),
    Ended,
}

impl EventSource {
    pub(crate) async fn open(target: Target) -> Result<Self, ClientError> {
        let last_id = target.headers().get(LAST_EVENT_ID);
        let last_id = last_id.map(|id| String::from_utf8_lossy(id.as_bytes()).into_owned());
        let target = target
            .set(ACCEPT, MediaType::TEXT_EVENT_STREAM.as_str().as_bytes())
            .set(CACHE_CONTROL, b"no-cache")
            .without_header(LAST_EVENT_ID);
        let parser = Parser::resuming(last_id);
        let connection = Connection::open_first(&target, &parser).await?;
        Ok(Self::new(Some(target), parser, connection))
    }

    /// Reads the events of a single response, and never reconnects. This is for a request that must
    /// not be repeated, such as a POST.
    pub(crate) async fn of_response(response: ClientResponse) -> Result<Self, ClientError> {
        let connection = Connection::new(response).await?;
        Ok(Self::new(None, Parser::resuming(None), connection))
    }

    fn new(target: Option<Target>, parser: Parser, connection: Option<Connection>) -> Self {
        let state = match connection {
            Some(connection) => State::Idle(Box::new(Subscription {
                target,
                parser,
                connection,
            })),
            None => State::Ended,
        };
        let settings = Settings {
            reconnect_delay: Duration::from_millis(500),
            reconnect_attempts: DEFAULT_ATTEMPTS,
            idle_timeout: Duration::MAX,
        };
        Self { settings, state }
    }

    /// Sets the delay before reconnecting. Defaults to 500 ms, and a `retry` field from the server
    /// overrides it. The delay doubles after each failed attempt, up to 30 seconds. It is never
    /// shorter than a Retry-After that the server sends.
    #[doc(alias = "reconnectingEvery")]
    pub fn reconnect_delay(mut self, delay: Duration) -> Self {
        self.settings.reconnect_delay = delay;
        self
    }

    /// Sets how many attempts in a row to reconnect may fail before the stream ends with an error.
    /// Defaults to 10. With 0, the stream ends when its first connection does.
    pub fn reconnect_attempts(mut self, attempts: u32) -> Self {
        self.settings.reconnect_attempts = attempts;
        self
    }

    /// Treats a connection as lost once it has sent nothing, not even a comment, for `timeout`. By
    /// default there is no limit.
    pub fn idle_timeout(mut self, timeout: Duration) -> Self {
        self.settings.idle_timeout = timeout;
        self
    }

    /// Waits for the next event, and returns `None` at the end of the stream. It is safe to cancel,
    /// for example in `select!`.
    pub async fn event(&mut self) -> Result<Option<InboundEvent>, ClientError> {
        let next = poll_fn(|cx| Pin::new(&mut *self).poll_next(cx));
        next.await.transpose()
    }
}

impl Stream for EventSource {
    type Item = Result<InboundEvent, ClientError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let settings = self.settings;
        self.state = match std::mem::replace(&mut self.state, State::Ended) {
            State::Idle(mut subscription) => State::Waiting(Box::pin(async move {
                let next = subscription.next(settings).await;
                (subscription, next)
            })),
            state => state,
        };
        let State::Waiting(waiting) = &mut self.state else {
            return Poll::Ready(None);
        };
        let (subscription, next) = ready!(waiting.as_mut().poll(cx));
        self.state = match next {
            Ok(Some(_)) => State::Idle(subscription),
            _ => State::Ended,
        };
        Poll::Ready(next.transpose())
    }
}

impl fmt::Debug for EventSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EventSource")
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

struct Subscription {
    /// The target to reconnect to, or `None` if the request must not be repeated.
    target: Option<Target>,
    parser: Parser,
    connection: Connection,
}

impl Subscription {
    async fn next(&mut self, settings: Settings) -> Next {
        loop {
            let reader = &self.connection.reader;
            let parsed = self.parser.next(reader.client.0.entity_size_limit);
            if let Some(fields) = parsed.map_err(|_| reader.too_large("an event"))? {
                let reader = Arc::clone(reader);
                return Ok(Some(InboundEvent { fields, reader }));
            }
            let chunk = self.connection.chunk(settings.idle_timeout).await;
            let target = (self.target.as_ref()).filter(|_| settings.reconnect_attempts > 0);
            match (chunk, target) {
                (Ok(Some(bytes)), _) => self.parser.feed(bytes),
                (ended, None) => return ended.map(|_| None),
                (Err(error), _) if !is_transient(&error) => return Err(error),
                (_, Some(target)) => match self.reconnect(target.clone(), settings).await? {
                    Some(connection) => self.connection = connection,
                    None => return Ok(None),
                },
            }
        }
    }

    async fn reconnect(
        &mut self,
        target: Target,
        settings: Settings,
    ) -> Result<Option<Connection>, ClientError> {
        self.parser.restart();
        let base_delay = self.parser.retry.unwrap_or(settings.reconnect_delay);
        let (mut delay, mut attempts) = (base_delay, 0);
        loop {
            tokio::time::sleep(delay).await;
            attempts += 1;
            match Connection::open(&target, &self.parser).await {
                Err(error) if attempts < settings.reconnect_attempts && is_transient(&error) => {
                    tracing::debug!(?error, attempts, "an event source cannot reconnect yet");
                    let doubled =
                        (delay.saturating_mul(2)).clamp(SHORTEST_BACKOFF, LONGEST_BACKOFF);
                    delay = doubled
                        .max(base_delay)
                        .max(retry_after(&error).unwrap_or_default());
                }
                outcome => return outcome,
            }
        }
    }
}

fn is_transient(error: &ClientError) -> bool {
    use ClientErrorKind::{Connect, Timeout, Transport};
    matches!(error.kind(), Connect | Timeout | Transport)
        || error.status().is_some_and(is_temporary)
}

fn retry_after(error: &ClientError) -> Option<Duration> {
    resend::retry_after(error.headers()?)
}

struct Connection {
    stream: ResponseStream,
    reader: Arc<EntityReader>,
}

impl Connection {
    /// Makes the first connection. Retries only if the server sends Retry-After, because any other
    /// failure may mean a wrong URI, which the caller should learn of at once.
    async fn open_first(target: &Target, parser: &Parser) -> Result<Option<Self>, ClientError> {
        let longest = target.timeout.max(LONGEST_BACKOFF);
        for _ in 1..DEFAULT_ATTEMPTS {
            let error = match Self::open(target, parser).await {
                Err(error) if is_transient(&error) => error,
                outcome => return outcome,
            };
            let delay = retry_after(&error).filter(|delay| *delay <= longest);
            tokio::time::sleep(delay.ok_or(error)?.max(SHORTEST_BACKOFF)).await;
        }
        Self::open(target, parser).await
    }

    /// Returns `None` if the server answers 204, which means that there will be no more events.
    async fn open(target: &Target, parser: &Parser) -> Result<Option<Self>, ClientError> {
        let request = match &parser.last_id {
            Some(id) => target.clone().set(LAST_EVENT_ID, id.as_bytes()).get(),
            None => target.get(),
        };
        Self::new(request.await?).await
    }

    async fn new(response: ClientResponse) -> Result<Option<Self>, ClientError> {
        let mut response = response.error_for_status().await?;
        if response.status() == StatusCode::NO_CONTENT {
            return Ok(None);
        }
        let sent = response.media_type();
        let sent = sent.as_ref().map_or("missing", MediaType::essence);
        if sent != MediaType::TEXT_EVENT_STREAM.essence() {
            let cause = format!("its Content-Type is {sent}, not text/event-stream");
            let error = unreadable(EntityType::custom::<EventSource>(), &cause);
            return Err(error.during(&response.reader.request));
        }
        // An event stream may be silent for any length of time.
        response.timeout = Duration::MAX;
        let stream = response.stream().await?;
        let reader = Arc::new(stream.reader.clone());
        Ok(Some(Self { stream, reader }))
    }

    async fn chunk(&mut self, timeout: Duration) -> Result<Option<bytes::Bytes>, ClientError> {
        let chunk = tokio::time::timeout(timeout, self.stream.chunk()).await;
        chunk
            .map_err(|_| ClientError::timed_out("an event", timeout).during(&self.reader.request))?
    }
}
