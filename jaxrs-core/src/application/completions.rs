use tokio::sync::watch;

/// Counts the `#[run_to_completion]` calls that are under way, so that a shutdown can wait for them.
#[derive(Clone, Debug, Default)]
pub struct Completions(watch::Sender<()>);

/// One such call, until it is dropped.
pub(crate) struct Unfinished {
    _counted: watch::Receiver<()>,
}

impl Completions {
    pub(crate) fn start(&self) -> Unfinished {
        Unfinished {
            _counted: self.0.subscribe(),
        }
    }

    /// Waits until none is under way.
    pub async fn idle(&self) {
        self.0.closed().await;
    }

    /// How many are under way.
    pub fn count(&self) -> usize {
        self.0.receiver_count()
    }
}
