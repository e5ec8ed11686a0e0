use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use tokio::sync::mpsc::error::TrySendError;

use super::{Event, EventSink, EventStream};
use crate::util::{lock, opaque_debug};

/// Sends each event to many clients, and never waits for one.
///
/// Every subscriber has a bounded queue. One that lets it fill up is dropped; it can reconnect
/// and catch up from the [history](Self::history). Clones share their subscribers.
#[doc(alias = "SseBroadcaster")]
#[derive(Clone)]
#[must_use]
pub struct Broadcaster(Arc<Mutex<State>>);

struct State {
    subscribers: Vec<EventSink>,
    /// How many subscribers were left after the last search for lost ones.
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

    /// Calls `callback` for each subscriber that is found to be lost.
    #[doc(alias = "onClose", alias = "onError")]
    pub fn on_departure(self, callback: impl Fn(Departure) + Send + Sync + 'static) -> Self {
        lock(&self.0).on_departure = Some(Arc::new(callback));
        self
    }

    /// Adds a subscriber. Given a Last-Event-ID, it first gets the history after that event, or
    /// all of the history if the event is no longer in it.
    #[doc(alias = "register")]
    pub fn subscribe(&self, last_event_id: Option<&str>) -> EventStream {
        let mut state = lock(&self.0);
        // Clients that come and go between two broadcasts must not pile up. A search each time
        // that the list has doubled costs each subscriber constant time on average.
        if state.subscribers.len() >= 2 * state.survivors {
            let is_gone = |sink: &EventSink| sink.is_closed().then_some(Departure::Disconnected);
            retain(state, is_gone);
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
        retain(state, send);
    }

    /// How many subscribers are not yet known to be lost.
    pub fn subscriber_count(&self) -> usize {
        lock(&self.0)
            .subscribers
            .iter()
            .filter(|sink| !sink.is_closed())
            .count()
    }

    /// Ends the stream of every present subscriber, after the events in its queue.
    pub fn close(&self) {
        let mut state = lock(&self.0);
        state.subscribers.clear();
        state.survivors = 0;
    }
}

/// Drops the subscribers that `visit` finds lost, and reports them once the lock is released.
fn retain(mut state: MutexGuard<'_, State>, visit: impl Fn(&EventSink) -> Option<Departure>) {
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
