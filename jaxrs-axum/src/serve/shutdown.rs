//! Detects that shutdown should begin, and tells the connections.

use std::{future::pending, io};

#[cfg(unix)]
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::watch;

use super::BoxFuture;

/// What tells the server to stop.
pub(super) enum Trigger {
    Future(BoxFuture<()>),
    Signals(Signals),
}

impl Trigger {
    /// Completes when shutdown is to begin. Safe to cancel.
    pub(super) async fn stop(&mut self) {
        match self {
            Self::Future(future) => future.await,
            Self::Signals(signals) => signals.any().await,
        }
    }

    /// Completes when the user presses Ctrl-C during a shutdown, to cut it short.
    ///
    /// A second SIGTERM does not count, since a supervisor and its wrapper may each send one.
    pub(super) async fn stop_at_once(&mut self) {
        match self {
            Self::Future(_) => pending().await,
            Self::Signals(signals) => signals.ctrl_c().await,
        }
    }
}

/// The handlers for SIGTERM and Ctrl-C.
pub(super) struct Signals {
    #[cfg(unix)]
    terminate: Signal,
    #[cfg(unix)]
    interrupt: Signal,
    #[cfg(windows)]
    interrupt: tokio::signal::windows::CtrlC,
}

impl Signals {
    pub(super) fn install() -> io::Result<Self> {
        Ok(Self {
            #[cfg(unix)]
            terminate: signal(SignalKind::terminate())?,
            #[cfg(unix)]
            interrupt: signal(SignalKind::interrupt())?,
            #[cfg(windows)]
            interrupt: tokio::signal::windows::ctrl_c()?,
        })
    }

    async fn any(&mut self) {
        #[cfg(unix)]
        tokio::select! {
            // If both have arrived, take SIGTERM, so that Ctrl-C still cuts the shutdown short.
            biased;
            _ = self.terminate.recv() => {}
            _ = self.interrupt.recv() => {}
        }
        #[cfg(windows)]
        self.ctrl_c().await;
    }

    async fn ctrl_c(&mut self) {
        self.interrupt.recv().await;
    }
}

/// Lets a connection wait for shutdown to begin.
#[derive(Clone)]
pub(super) struct Stopping(watch::Receiver<bool>);

impl Stopping {
    /// Shutdown begins when the sender sends `true` or is dropped.
    pub(super) fn new() -> (watch::Sender<bool>, Self) {
        let (sender, receiver) = watch::channel(false);
        (sender, Self(receiver))
    }

    pub(super) async fn wait(mut self) {
        let _ = self.0.wait_for(|&is_stopping| is_stopping).await;
    }
}
