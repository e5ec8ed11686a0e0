//! The pool of open connections, grouped by origin.
//!
//! hyper-util's pool is not used, for two reasons. It keeps only one HTTP/2 connection for each
//! origin, however full that is. And it does not say whether a failed request was on a reused
//! connection.

use std::collections::HashMap;
use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use http::uri::{Authority, Scheme};
use http::{Request, Response, Uri};
use http_body::{Body as _, Frame, SizeHint};
use hyper::body::Incoming;
use jaxrs_core::body::Body;
use tokio::sync::OnceCell;
use tokio::time::Instant;

use super::dial::Dialer;
use super::http1::Http1;
use super::http2::Http2;
use super::unconnected;
use crate::resend::Fate;
use crate::{BoxFuture, ClientError};

const SHORTEST_SWEEP: Duration = Duration::from_millis(50);

/// How long a request waits for a connection that another request is opening.
const SHARED_CONNECT_WAIT: Duration = Duration::from_secs(1);

type Key = (Option<Scheme>, Option<Authority>);

/// One attempt to connect. All the requests that wait for it share its result.
type Opening = OnceCell<Result<(), ClientError>>;

pub(super) struct Pool {
    dialer: Dialer,
    idle_timeout: Duration,
    origins: Mutex<HashMap<Key, Connections>>,
}

#[derive(Default)]
struct Connections {
    /// Idle HTTP/1.1 connections with the time of their last use, the most recent at the end.
    idle: Vec<(Http1, Instant)>,
    shared: Vec<Shared>,
    opening: Weak<Opening>,
    /// Whether the server chose HTTP/1.1 last time, so that requests cannot share a new connection.
    prefers_http1: bool,
}

struct Shared {
    connection: Arc<Http2>,
    leases: usize,
    last_used: Instant,
}

/// How a request can get a connection.
enum Offer {
    Idle(Http1),
    Stream(Arc<Http2>),
    Unsettled(Arc<Http2>),
    OpenTogether(Arc<Opening>),
    OpenAlone,
}

/// Why a connection gave no response.
pub(super) enum Unanswered {
    /// The connection closed before any of the request was written.
    Unsent(Box<Request<Body>>, hyper::Error),
    Sent(Fate, hyper::Error),
}

impl Pool {
    pub(super) fn new(dialer: Dialer, idle_timeout: Duration) -> Self {
        Self {
            dialer,
            idle_timeout,
            origins: Mutex::default(),
        }
    }

    pub(super) async fn lease(
        self: &Arc<Self>,
        uri: &Uri,
        takes_idle: bool,
    ) -> Result<Lease, ClientError> {
        let key = (uri.scheme().cloned(), uri.authority().cloned());
        loop {
            match self.offer(&key, self.dialer.may_speak_http2(uri), takes_idle) {
                Offer::Idle(connection) => {
                    if let Some(connection) = connection.reuse().await {
                        return Ok(self.lend(key, Held::Http1(connection)));
                    }
                }
                Offer::Stream(connection) => {
                    let is_reused = true;
                    return Ok(self.lend(
                        key,
                        Held::Http2 {
                            connection,
                            is_reused,
                        },
                    ));
                }
                Offer::Unsettled(connection) => connection.settled().await,
                Offer::OpenAlone => return Box::pin(self.open(key, uri)).await,
                Offer::OpenTogether(opening) => {
                    if let Some(lease) = Box::pin(self.open_together(&opening, &key, uri)).await? {
                        return Ok(lease);
                    }
                }
            }
        }
    }

    /// Opens a connection, or waits for the request that is already opening one and returns `None`.
    /// The other request may be stalled or not polled at all, so after [`SHARED_CONNECT_WAIT`] this
    /// one opens its own.
    async fn open_together(
        self: &Arc<Self>,
        opening: &Opening,
        key: &Key,
        uri: &Uri,
    ) -> Result<Option<Lease>, ClientError> {
        let (mut own, is_own_turn) = (None, AtomicBool::new(false));
        let outcome = {
            let mut turn = pin!(opening.get_or_init(|| async {
                is_own_turn.store(true, Relaxed);
                own = Some(self.open(key.clone(), uri).await?);
                Ok(())
            }));
            match tokio::time::timeout(SHARED_CONNECT_WAIT, &mut turn).await {
                Ok(outcome) => Some(outcome),
                Err(_) if is_own_turn.load(Relaxed) => Some(turn.await),
                Err(_) => None,
            }
        };
        match outcome {
            Some(outcome) => outcome.clone().map(|()| own),
            None => self.open(key.clone(), uri).await.map(Some),
        }
    }

    fn offer(&self, key: &Key, may_share: bool, takes_idle: bool) -> Offer {
        let mut origins = self.origins();
        // Before the table grows, forget the origins that are no longer in use.
        if origins.len() == origins.capacity() && !origins.contains_key(key) {
            origins.retain(|_, connections| connections.is_in_use());
        }
        let connections = origins.entry(key.clone()).or_default();
        (connections.shared).retain(|shared| shared.is_usable(self.idle_timeout));
        for shared in &mut connections.shared {
            match shared.connection.capacity() {
                Some(capacity) if shared.leases >= capacity => {}
                Some(_) => {
                    shared.leases += 1;
                    return Offer::Stream(shared.connection.clone());
                }
                None => return Offer::Unsettled(shared.connection.clone()),
            }
        }
        while takes_idle && let Some((connection, since)) = connections.idle.pop() {
            if since.elapsed() < self.idle_timeout {
                return Offer::Idle(connection);
            }
        }
        if may_share && !connections.prefers_http1 {
            let opening = connections.opening.upgrade();
            let opening = opening.filter(|it| !it.initialized()).unwrap_or_default();
            connections.opening = Arc::downgrade(&opening);
            Offer::OpenTogether(opening)
        } else {
            Offer::OpenAlone
        }
    }

    async fn open(self: &Arc<Self>, key: Key, uri: &Uri) -> Result<Lease, ClientError> {
        let dialed = self.dialer.dial(uri).await?;
        let (held, running) = if dialed.is_http2 {
            let (connection, running) = Http2::open(dialed).await.map_err(unconnected)?;
            let (connection, is_reused) = (Arc::new(connection), false);
            (
                Held::Http2 {
                    connection,
                    is_reused,
                },
                running,
            )
        } else {
            let (connection, running) = Http1::open(dialed).await.map_err(unconnected)?;
            (Held::Http1(connection), running)
        };
        self.run(key.clone(), running);
        let mut origins = self.origins();
        let connections = origins.entry(key.clone()).or_default();
        connections.prefers_http1 = matches!(held, Held::Http1(_));
        if let Held::Http2 { connection, .. } = &held {
            connections.shared.push(Shared {
                connection: connection.clone(),
                leases: 1,
                last_used: Instant::now(),
            });
        }
        drop(origins);
        Ok(self.lend(key, held))
    }

    /// Spawns a task that drives the connection. The task also closes the origin's idle connections
    /// when they expire.
    fn run(self: &Arc<Self>, key: Key, mut running: BoxFuture<'static, ()>) {
        let pool = Arc::downgrade(self);
        let period = (self.idle_timeout / 2).max(SHORTEST_SWEEP);
        tokio::spawn(async move {
            let sweep = || pool.upgrade().inspect(|pool| pool.sweep(&key));
            while tokio::time::timeout(period, &mut running).await.is_err() {
                sweep();
            }
            drop(running);
            sweep();
        });
    }

    fn sweep(&self, key: &Key) {
        let mut origins = self.origins();
        let Some(connections) = origins.get_mut(key) else {
            return;
        };
        (connections.idle)
            .retain(|(idle, since)| !idle.is_closed() && since.elapsed() < self.idle_timeout);
        (connections.shared).retain(|shared| shared.is_usable(self.idle_timeout));
    }

    fn lend(self: &Arc<Self>, key: Key, held: Held) -> Lease {
        Lease {
            pool: self.clone(),
            key,
            held: Some(held),
        }
    }

    fn origins(&self) -> MutexGuard<'_, HashMap<Key, Connections>> {
        self.origins.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Connections {
    fn is_in_use(&self) -> bool {
        !self.idle.is_empty() || !self.shared.is_empty() || self.opening.strong_count() > 0
    }
}

impl Shared {
    fn is_usable(&self, idle_timeout: Duration) -> bool {
        !self.connection.is_closed() && (self.leases > 0 || self.last_used.elapsed() < idle_timeout)
    }
}

/// A connection on loan for one request. Dropping the lease returns the connection to the pool.
pub(super) struct Lease {
    pool: Arc<Pool>,
    key: Key,
    /// `None` only while the lease is being dropped.
    held: Option<Held>,
}

enum Held {
    Http1(Http1),
    Http2 {
        connection: Arc<Http2>,
        is_reused: bool,
    },
}

impl Lease {
    pub(super) async fn send(
        mut self,
        request: Request<Body>,
    ) -> Result<Response<Body>, Unanswered> {
        let response = match self.held.as_mut().expect("it has not been dropped") {
            Held::Http1(connection) => connection.send(request).await,
            Held::Http2 {
                connection,
                is_reused,
            } => connection.send(request, *is_reused).await,
        };
        Ok(response?.map(|body| {
            let lease = (!body.is_end_stream()).then_some(self);
            Body::new(Leased { body, lease })
        }))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let mut origins = self.pool.origins();
        match self.held.take() {
            Some(Held::Http1(connection)) if !connection.is_closed() => {
                let connections = origins.entry(self.key.clone()).or_default();
                connections.idle.push((connection, Instant::now()));
            }
            Some(Held::Http2 { connection, .. }) => {
                let known = origins.get_mut(&self.key).into_iter();
                let mut known = known.flat_map(|connections| &mut connections.shared);
                if let Some(shared) = known.find(|it| Arc::ptr_eq(&it.connection, &connection)) {
                    shared.leases -= 1;
                    shared.last_used = Instant::now();
                }
            }
            _ => {}
        }
    }
}

/// A response's body, which holds its connection until it ends.
struct Leased {
    body: Incoming,
    lease: Option<Lease>,
}

impl http_body::Body for Leased {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(cx));
        if !matches!(frame, Some(Ok(_))) || self.body.is_end_stream() {
            self.lease = None;
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
