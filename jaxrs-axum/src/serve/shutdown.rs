//! Learning that it is time to stop, and telling the connections.

use std::io;

use tokio::sync::watch;

use super::BoxFuture;

/// Installs handlers for SIGTERM and Ctrl-C, and returns a future that waits for either.
#[cfg(unix)]
pub(super) fn os_signal() -> io::Result<BoxFuture<()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(Box::pin(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    }))
}

/// Installs a handler for Ctrl-C, and returns a future that waits for it.
#[cfg(windows)]
pub(super) fn os_signal() -> io::Result<BoxFuture<()>> {
    let mut ctrl_c = tokio::signal::windows::ctrl_c()?;
    Ok(Box::pin(async move {
        ctrl_c.recv().await;
    }))
}

/// The news that shutdown has begun.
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
