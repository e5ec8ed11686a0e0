//! The server's life: accept connections until told to stop, then wait for them.

use std::{fmt, io, net::SocketAddr, sync::Arc, time::Duration};

use jaxrs_core::Limits;
use tokio::{
    net::{TcpListener, TcpStream},
    sync::{OwnedSemaphorePermit, Semaphore},
    task::JoinSet,
    time::{sleep, timeout},
};

use super::{
    BoxFuture,
    connection::{self, Settings},
    servable::Handler,
    shutdown::{self, Stopping},
};

const FIRST_PAUSE: Duration = Duration::from_millis(5);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// Everything about a server but its service. Public only because a sealed trait names it.
pub struct Config {
    pub(super) listener: TcpListener,
    pub(super) limits: Limits,
    pub(super) max_connections: usize,
    pub(super) shutdown_signal: Option<BoxFuture<()>>,
    pub(super) shutdown_timeout: Duration,
    #[cfg(feature = "tls")]
    pub(super) tls: Option<super::Tls>,
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serve")
            .field("listener", &self.listener)
            .field("limits", &self.limits)
            .field("max_connections", &self.max_connections)
            .field("shutdown_timeout", &self.shutdown_timeout)
            .finish_non_exhaustive()
    }
}

pub(super) async fn run(config: Config, handler: impl Handler) -> io::Result<()> {
    let mut signal = config
        .shutdown_signal
        .map_or_else(shutdown::os_signal, Ok)?;
    let (stop, stopping) = Stopping::new();
    let settings = Arc::new(Settings {
        http: connection::http_builder(),
        head_timeout: config.limits.head_timeout(),
        stall_timeout: config.limits.stall_timeout(),
        stopping,
        #[cfg(feature = "tls")]
        tls: config.tls,
    });
    let mut acceptor = Acceptor::new(config.listener, config.max_connections);
    // Dropping the set aborts its tasks. An HTTP/2 stream's task ends with its connection.
    let mut connections = JoinSet::new();

    loop {
        tokio::select! {
            biased;
            () = &mut signal => break,
            Some(_) = connections.join_next() => {}
            accepted = acceptor.accept() => {
                connections.spawn(connection::run(accepted, handler.clone(), settings.clone()));
            }
        }
    }

    drop(acceptor);
    stop.send_replace(true);
    tracing::info!(connections = connections.len(), "shutting down");
    let drained = async { while connections.join_next().await.is_some() {} };
    if timeout(config.shutdown_timeout, drained).await.is_err() && !connections.is_empty() {
        tracing::warn!(
            connections = connections.len(),
            "shutdown timed out; dropping connections"
        );
    }
    Ok(())
}

pub(super) struct Accepted {
    pub(super) stream: TcpStream,
    pub(super) peer: SocketAddr,
    /// This connection's place under the cap.
    pub(super) slot: OwnedSemaphorePermit,
}

struct Acceptor {
    listener: TcpListener,
    slots: Arc<Semaphore>,
    pause: Duration,
}

impl Acceptor {
    fn new(listener: TcpListener, max_connections: usize) -> Self {
        let slots = Semaphore::new(max_connections.clamp(1, Semaphore::MAX_PERMITS));
        Self {
            listener,
            slots: Arc::new(slots),
            pause: FIRST_PAUSE,
        }
    }

    /// Waits for a free slot and then for a client. Safe to cancel.
    async fn accept(&mut self) -> Accepted {
        let slot = self
            .slots
            .clone()
            .acquire_owned()
            .await
            .expect("the semaphore is never closed");
        loop {
            match self.listener.accept().await {
                Ok((stream, peer)) => {
                    self.pause = FIRST_PAUSE;
                    return Accepted { stream, peer, slot };
                }
                Err(error) if is_client_gone(&error) => {
                    tracing::debug!(%error, "a client left before it was accepted");
                }
                // Usually out of descriptors. The listener stays ready, so retrying at once would spin.
                Err(error) => {
                    tracing::error!(%error, retry_in = ?self.pause, "cannot accept a connection");
                    sleep(self.pause).await;
                    self.pause = LONGEST_PAUSE.min(self.pause * 2);
                }
            }
        }
    }
}

fn is_client_gone(error: &io::Error) -> bool {
    use io::ErrorKind::{ConnectionAborted, ConnectionRefused, ConnectionReset};

    matches!(
        error.kind(),
        ConnectionAborted | ConnectionRefused | ConnectionReset
    )
}
