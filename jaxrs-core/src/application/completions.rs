use tokio::sync::watch;

/// Counts the running `#[run_to_completion]` calls, so that a shutdown can wait for them.
#[derive(Clone, Debug, Default)]
pub struct Completions(watch::Sender<()>);

/// Counts as one running call in [`Completions`] until it is dropped.
pub(crate) struct Unfinished {
    _counted: watch::Receiver<()>,
}

impl Completions {
    pub(crate) fn start(&self) -> Unfinished {
        Unfinished {
            _counted: self.0.subscribe(),
        }
    }

    /// Waits until no call is running.
    pub async fn idle(&self) {
        self.0.closed().await;
    }

    /// The number of running calls.
    pub fn count(&self) -> usize {
        self.0.receiver_count()
    }
}
