use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use futures_core::Stream;
use tokio::sync::{Semaphore, mpsc};

use super::Event;
use crate::Error;
use crate::log::log_warning;
use crate::util::{exclusive, opaque_debug};

type PollNext = Box<dyn FnMut(&mut Context<'_>) -> Poll<Option<Result<Event, Error>>> + Send>;

/// A stream of server-sent events, which a method returns as a `text/event-stream` entity. The
/// response's headers are sent at once, and each event is sent as soon as it is ready.
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::sse::{Event, EventStream};
///
/// #[jaxrs::path("/countdown")]
/// struct Countdown;
///
/// #[resource]
/// impl Countdown {
///     #[get]
///     fn start(&self) -> EventStream {
///         let (sink, stream) = EventStream::channel(16);
///         tokio::spawn(async move {
///             for number in [3, 2, 1] {
///                 if sink.send(Event::text(number.to_string())).await.is_err() {
///                     break; // The client has disconnected.
///                 }
///             }
///         });
///         stream
///     }
/// }
/// ```
///
/// `EventStream` also implements `Stream`, so you can filter its events or merge them with others.
#[must_use]
pub struct EventStream {
    poll_next: Mutex<PollNext>,
    keep_alive: Option<Duration>,
}

impl EventStream {
    /// Wraps a stream of events.
    pub fn new(stream: impl Stream<Item = Event> + Send + 'static) -> Self {
        Self::from_items(stream, Ok)
    }

    /// Creates a channel that buffers up to `capacity` events (at least one). The stream ends when
    /// every clone of the sink has been dropped.
    pub fn channel(capacity: usize) -> (EventSink, Self) {
        let (sender, mut receiver) = mpsc::channel(capacity.clamp(1, Semaphore::MAX_PERMITS));
        (
            EventSink(sender),
            Self::from_fn(move |cx| receiver.poll_recv(cx).map(|event| event.map(Ok))),
        )
    }

    /// Sets how long the stream may be idle before a keep-alive comment is sent. Defaults to 15
    /// seconds, and `None` turns the comments off.
    ///
    /// The comments keep proxies from closing the connection, and detect clients that have
    /// disconnected.
    pub fn keep_alive(mut self, interval: Option<Duration>) -> Self {
        self.keep_alive = interval;
        self
    }

    /// Sends `events`, such as a greeting or a snapshot, before the stream's own events.
    ///
    /// Subscribe before you take the snapshot. Events that happen in between then wait in the
    /// subscriber's queue, and none is lost.
    ///
    /// ```
    /// use jaxrs::sse::{Broadcaster, Event, EventStream};
    /// # async fn load_prices() -> Vec<f64> { Vec::new() }
    ///
    /// async fn follow(feed: &Broadcaster) -> EventStream {
    ///     let live = feed.subscribe(None);
    ///     let snapshot = load_prices().await;
    ///     live.starting_with([Event::serde(snapshot).name("snapshot")])
    /// }
    /// ```
    pub fn starting_with(
        mut self,
        events: impl IntoIterator<Item = Event, IntoIter: Send + 'static>,
    ) -> Self {
        let (keep_alive, mut first) = (self.keep_alive, events.into_iter().fuse());
        let both = Self::from_fn(move |cx| match first.next() {
            Some(event) => Poll::Ready(Some(Ok(event))),
            None => exclusive(&mut self.poll_next)(cx),
        });
        both.keep_alive(keep_alive)
    }

    pub(crate) fn from_items<S: Stream + Send + 'static>(
        stream: S,
        convert: impl Fn(S::Item) -> Result<Event, Error> + Send + 'static,
    ) -> Self {
        let mut stream = Box::pin(stream);
        Self::from_fn(move |cx| stream.as_mut().poll_next(cx).map(|item| item.map(&convert)))
    }

    fn from_fn(
        poll_next: impl FnMut(&mut Context<'_>) -> Poll<Option<Result<Event, Error>>> + Send + 'static,
    ) -> Self {
        Self {
            poll_next: Mutex::new(Box::new(poll_next)),
            keep_alive: Some(Duration::from_secs(15)),
        }
    }

    /// The next event, or a keep-alive comment if none arrives in time.
    pub(crate) async fn next_to_send(&mut self) -> Option<Result<Event, Error>> {
        let next = poll_fn(exclusive(&mut self.poll_next));
        let Some(interval) = self.keep_alive else {
            return next.await;
        };
        let next = tokio::time::timeout(interval, next).await;
        next.unwrap_or_else(|_| Some(Ok(Event::default().comment("keep-alive"))))
    }
}

/// Yields the events, without keep-alive comments. A method can return an adapted stream directly,
/// with the default keep-alive interval. To set another [`keep_alive`](EventStream::keep_alive),
/// wrap the adapted stream in [`EventStream::new`].
impl Stream for EventStream {
    type Item = Event;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Event>> {
        // An error is rare here: only a stream that was made from a method's `Result`s can fail,
        // and only a provider can get hold of such a stream.
        let next = ready!(exclusive(&mut self.poll_next)(cx)).transpose();
        Poll::Ready(next.unwrap_or_else(|error| {
            log_warning(&format!("an event stream ends with an error: {error}"));
            self.poll_next = Mutex::new(Box::new(|_| Poll::Ready(None)));
            None
        }))
    }
}

opaque_debug!(EventStream);

/// The sending end of [`EventStream::channel`]. See [`EventStream`] for an example.
#[doc(alias = "SseEventSink")]
#[derive(Clone, Debug)]
pub struct EventSink(pub(super) mpsc::Sender<Event>);

impl EventSink {
    /// Queues an event, waiting for room if the channel is full. Fails if the client has
    /// disconnected.
    pub async fn send(&self, event: Event) -> Result<(), Disconnected> {
        self.0.send(event).await.map_err(|_| Disconnected)
    }

    /// Whether the client has gone.
    pub fn is_closed(&self) -> bool {
        self.0.is_closed()
    }

    /// Waits until the client has gone.
    pub async fn closed(&self) {
        self.0.closed().await;
    }
}

/// The error of [`EventSink::send`]: the client has disconnected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disconnected;

impl fmt::Display for Disconnected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the event stream's client has gone")
    }
}

impl std::error::Error for Disconnected {}
