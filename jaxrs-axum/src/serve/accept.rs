//! The accept loop: accepts connections until shutdown begins, then waits for them to close.

use std::{
    fmt,
    future::poll_fn,
    io,
    sync::Arc,
    task::{Context, Poll},
    time::Duration,
};

use jaxrs_core::{
    Limits,
    spi::{Completions, Throttle},
};
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    task::JoinSet,
    time::{sleep, timeout},
};

use super::{
    BoxFuture,
    connection::{self, Settings},
    http2::Http2,
    listener::{Client, Listener},
    servable::Handler,
    shutdown::{Signals, Stopping, Trigger},
    timeouts::TimeoutLog,
};

const FIRST_PAUSE: Duration = Duration::from_millis(5);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// All of a server's settings except its service. Public only because a sealed trait names it.
pub struct Config {
    pub(super) listeners: Vec<Listener>,
    pub(super) limits: Limits,
    pub(super) max_connections: usize,
    pub(super) http2: Http2,
    pub(super) shutdown_signal: Option<BoxFuture<()>>,
    pub(super) shutdown_timeout: Duration,
    #[cfg(feature = "tls")]
    pub(super) tls: Option<super::Tls>,
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serve")
            .field("listeners", &self.listeners)
            .field("limits", &self.limits)
            .field("max_connections", &self.max_connections)
            .field("http2", &self.http2)
            .field("shutdown_timeout", &self.shutdown_timeout)
            .finish_non_exhaustive()
    }
}

pub(super) async fn run(config: Config, handler: impl Handler) -> io::Result<()> {
    let mut trigger = match config.shutdown_signal {
        Some(future) => Trigger::Future(future),
        None => Trigger::Signals(Signals::install()?),
    };
    let (stop, stopping) = Stopping::new();
    let settings = Arc::new(Settings {
        http2: config.http2,
        head_timeout: config.limits.head_timeout(),
        stall_timeout: config.limits.stall_timeout(),
        timeouts: TimeoutLog::default(),
        stopping,
        completions: Completions::default(),
        #[cfg(feature = "tls")]
        tls: config.tls,
    });
    let mut acceptor = Acceptor::new(config.listeners, config.max_connections);
    // Dropping the set aborts its tasks. An HTTP/2 stream's task ends with its connection.
    let mut connections = JoinSet::new();

    loop {
        tokio::select! {
            biased;
            () = trigger.stop() => break,
            Some(_) = connections.join_next() => {}
            (client, slot) = acceptor.accept() => {
                connections.spawn(connection::run(client, slot, handler.clone(), settings.clone()));
            }
        }
    }

    drop(acceptor);
    stop.send_replace(true);
    tracing::info!(connections = connections.len(), "shutting down");
    tokio::select! {
        () = drain(connections, config.shutdown_timeout, &settings.completions) => {}
        () = trigger.stop_at_once() => {
            tracing::warn!("shutdown was cut short by Ctrl-C; dropping connections");
        }
    }
    Ok(())
}

/// Waits up to `shutdown_timeout` for the connections to close, and then for `#[run_to_completion]`
/// methods however long they take.
async fn drain(
    mut connections: JoinSet<()>,
    shutdown_timeout: Duration,
    completions: &Completions,
) {
    let closed = async { while connections.join_next().await.is_some() {} };
    if timeout(shutdown_timeout, closed).await.is_err() {
        let count = connections.len();
        tracing::warn!(
            connections = count,
            "shutdown timed out; dropping connections"
        );
        connections.shutdown().await;
    }
    if let calls @ 1.. = completions.count() {
        tracing::info!(calls, "waiting for methods that run to completion");
    }
    completions.idle().await;
}

struct Acceptor {
    listeners: Vec<Listener>,
    slots: Arc<Semaphore>,
    max_connections: usize,
    /// Whether the current wait for a free slot has already been logged.
    is_full: bool,
    full_log: Throttle,
    pause: Duration,
}

impl Acceptor {
    fn new(listeners: Vec<Listener>, max_connections: usize) -> Self {
        let max_connections = max_connections.clamp(1, Semaphore::MAX_PERMITS);
        Self {
            listeners,
            slots: Arc::new(Semaphore::new(max_connections)),
            max_connections,
            is_full: false,
            full_log: Throttle::default(),
            pause: FIRST_PAUSE,
        }
    }

    /// Waits until there are fewer than `max_connections`, then accepts a client. Safe to cancel.
    async fn accept(&mut self) -> (Client, OwnedSemaphorePermit) {
        let slot = self.free_slot().await;
        loop {
            match poll_fn(|cx| self.poll_listeners(cx)).await {
                Ok(client) => {
                    self.pause = FIRST_PAUSE;
                    return (client, slot);
                }
                Err(error) if is_client_gone(&error) => {
                    tracing::debug!(%error, "a client left before it was accepted");
                }
                // Usually the process is out of file descriptors. The listener stays ready, so
                // retrying at once would spin.
                Err(error) => {
                    tracing::error!(%error, retry_in = ?self.pause, "cannot accept a connection");
                    sleep(self.pause).await;
                    self.pause = LONGEST_PAUSE.min(self.pause * 2);
                }
            }
        }
    }

    async fn free_slot(&mut self) -> OwnedSemaphorePermit {
        if self.slots.available_permits() == 0 && !std::mem::replace(&mut self.is_full, true) {
            self.full_log.warn(format_args!(
                "the server has reached its `max_connections` of {}; new clients wait",
                self.max_connections
            ));
        }
        let slot = self.slots.clone().acquire_owned().await;
        self.is_full = false;
        slot.expect("the semaphore is never closed")
    }

    /// Polls the listeners in rotation, so that a busy listener cannot starve the others.
    fn poll_listeners(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<Client>> {
        for _ in 0..self.listeners.len() {
            self.listeners.rotate_left(1);
            if let Poll::Ready(result) = self.listeners[0].poll_accept(cx) {
                return Poll::Ready(result);
            }
        }
        Poll::Pending
    }
}

fn is_client_gone(error: &io::Error) -> bool {
    use io::ErrorKind::{ConnectionAborted, ConnectionRefused, ConnectionReset};

    matches!(
        error.kind(),
        ConnectionAborted | ConnectionRefused | ConnectionReset
    )
}
