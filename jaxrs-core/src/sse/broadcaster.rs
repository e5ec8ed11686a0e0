use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use tokio::sync::mpsc::error::TrySendError;

use super::{Event, EventSink, EventStream};
use crate::util::{lock, opaque_debug};

/// Sends each event to many clients, without ever waiting for a slow client.
///
/// Every subscriber has a bounded queue. A subscriber whose queue fills up is disconnected. It can
/// then reconnect, and catch up from the [history](Self::history). Clones of a broadcaster share
/// the same subscribers.
///
/// ```
/// use jaxrs::sse::{Broadcaster, Event};
///
/// let news = Broadcaster::default().history(100);
///
/// // A GET method returns this stream.
/// let stream = news.subscribe(None);
/// news.broadcast(Event::text("rain tomorrow").id(1));
/// assert_eq!(news.subscriber_count(), 1);
///
/// // The server drops the stream when the client disconnects.
/// drop(stream);
/// assert_eq!(news.subscriber_count(), 0);
/// ```
#[doc(alias = "SseBroadcaster")]
#[derive(Clone)]
#[must_use]
pub struct Broadcaster(Arc<Mutex<State>>);

struct State {
    subscribers: Vec<EventSink>,
    /// How many subscribers were left after disconnected ones were last removed.
    survivors: usize,
    queue_length: usize,
    history: VecDeque<Event>,
    history_length: usize,
    on_departure: Option<Arc<dyn Fn(Departure) + Send + Sync>>,
}

/// Why a [`Broadcaster`] has lost a subscriber.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Departure {
    /// The client went away.
    Disconnected,
    /// The client's queue was full.
    TooSlow,
}

/// Queues of 256 events, and no history.
impl Default for Broadcaster {
    fn default() -> Self {
        Self::new(256)
    }
}

impl Broadcaster {
    /// A broadcaster whose subscribers may each be `queue_length` events behind.
    pub fn new(queue_length: usize) -> Self {
        Self(Arc::new(Mutex::new(State {
            subscribers: Vec::new(),
            survivors: 0,
            queue_length,
            history: VecDeque::new(),
            history_length: 0,
            on_departure: None,
        })))
    }

    /// Keeps the last `length` events for clients that reconnect.
    pub fn history(self, length: usize) -> Self {
        lock(&self.0).history_length = length;
        self
    }

    /// Calls `callback` each time the broadcaster removes a subscriber that has disconnected or
    /// fallen behind.
    #[doc(alias = "onClose", alias = "onError")]
    pub fn on_departure(self, callback: impl Fn(Departure) + Send + Sync + 'static) -> Self {
        lock(&self.0).on_departure = Some(Arc::new(callback));
        self
    }

    /// Adds a subscriber, and returns the stream to send to it.
    ///
    /// Pass the request's `Last-Event-ID` header, if it has one. The subscriber then first receives
    /// the events in the history after that event, or the whole history if that event is no longer
    /// in it.
    #[doc(alias = "register")]
    pub fn subscribe(&self, last_event_id: Option<&str>) -> EventStream {
        let mut state = lock(&self.0);
        // Remove disconnected subscribers, so that they cannot pile up between two broadcasts.
        // Doing so only when the list has doubled keeps the amortised cost constant.
        if state.subscribers.len() >= 2 * state.survivors {
            let is_gone = |sink: &EventSink| sink.is_closed().then_some(Departure::Disconnected);
            remove_departed(state, is_gone);
            state = lock(&self.0);
        }
        let seen = last_event_id.map_or(state.history.len(), |last| {
            let at = state
                .history
                .iter()
                .rposition(|event| event.id.as_deref() == Some(last));
            at.map_or(0, |at| at + 1)
        });
        let missed = state.history.range(seen..);
        let (sink, stream) = EventStream::channel(state.queue_length.saturating_add(missed.len()));
        for event in missed {
            // The channel was made with room for these.
            let _ = sink.0.try_send(event.clone());
        }
        state.subscribers.push(sink);
        stream
    }

    /// Queues `event` for every subscriber.
    pub fn broadcast(&self, event: Event) {
        let send = |sink: &EventSink| match sink.0.try_send(event.clone()) {
            Ok(()) => None,
            Err(TrySendError::Full(_)) => Some(Departure::TooSlow),
            Err(TrySendError::Closed(_)) => Some(Departure::Disconnected),
        };
        let mut state = lock(&self.0);
        state.history.push_back(event.clone());
        let excess = state.history.len().saturating_sub(state.history_length);
        state.history.drain(..excess);
        remove_departed(state, send);
    }

    /// The number of subscribers, not counting those that are known to have disconnected.
    pub fn subscriber_count(&self) -> usize {
        lock(&self.0)
            .subscribers
            .iter()
            .filter(|sink| !sink.is_closed())
            .count()
    }

    /// Ends the stream of every current subscriber. Events that are already queued are still sent.
    pub fn close(&self) {
        let mut state = lock(&self.0);
        state.subscribers.clear();
        state.survivors = 0;
    }
}

/// Removes each subscriber for which `visit` returns a departure, and reports the departures after
/// releasing the lock.
fn remove_departed(
    mut state: MutexGuard<'_, State>,
    visit: impl Fn(&EventSink) -> Option<Departure>,
) {
    let mut departures = Vec::new();
    state
        .subscribers
        .retain(|sink| visit(sink).map(|why| departures.push(why)).is_none());
    state.survivors = state.subscribers.len();
    let callback = state.on_departure.clone();
    drop(state);
    for departure in departures {
        match departure {
            Departure::TooSlow => tracing::warn!("dropped an event subscriber that fell behind"),
            Departure::Disconnected => tracing::debug!("an event subscriber has gone"),
        }
        callback.iter().for_each(|callback| callback(departure));
    }
}

opaque_debug!(Broadcaster);
