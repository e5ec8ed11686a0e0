use std::cell::RefCell;
use std::io;
use std::sync::Once;

thread_local! {
    static WRITTEN: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// The log of the current thread, which runs one test and its servers.
pub(crate) struct Log;

impl Log {
    /// One subscriber serves all the tests, because tracing caches across threads whether any
    /// subscriber is listening.
    pub(crate) fn install() {
        static INSTALLED: Once = Once::new();
        INSTALLED.call_once(|| {
            tracing_subscriber::fmt()
                .with_ansi(false)
                .with_writer(|| Self)
                .without_time()
                .init();
        });
    }

    /// The lines since the last call.
    pub(crate) fn take() -> String {
        String::from_utf8(WRITTEN.take()).unwrap()
    }

    /// Waits until `text` has been logged, and returns the lines since the last call.
    pub(crate) async fn wait_for(text: &str) -> String {
        let mut log = String::new();
        super::until(|| {
            log += &Self::take();
            log.contains(text)
        })
        .await;
        log
    }

    /// The errors among the lines since the last call.
    pub(crate) fn take_errors() -> Vec<String> {
        let log = Self::take();
        log.lines()
            .filter(|line| line.starts_with("ERROR"))
            .map(String::from)
            .collect()
    }
}

impl io::Write for Log {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        WRITTEN.with_borrow_mut(|written| written.write(data))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
