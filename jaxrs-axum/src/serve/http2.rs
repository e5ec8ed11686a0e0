//! HTTP/2 settings, and the executor for the tasks of HTTP/2 streams.

use std::{
    pin::Pin,
    task::{Context, Poll},
    time::Duration,
};

use hyper::{rt::Executor, server::conn::http2::Builder};
use hyper_util::rt::TokioTimer;
use pin_project_lite::pin_project;

use super::activity::{Busy, Monitor};

/// The protocol's initial window size, which applies until the server's settings reach the client.
const MIN_WINDOW: u32 = 65_535;
const MAX_WINDOW: u32 = (1 << 31) - 1;

const SHORTEST_WAIT: Duration = Duration::from_millis(1);
/// hyper adds these durations to the current time, which would overflow for `Duration::MAX`.
const LONGEST_WAIT: Duration = Duration::from_secs(u32::MAX as u64);

#[derive(Debug)]
pub(super) struct Http2 {
    pub(super) max_streams: u32,
    pub(super) stream_window: u32,
    pub(super) connection_window: Option<u32>,
    /// How long a client may be silent before it is pinged, and how long to wait for its answer.
    pub(super) keep_alive: Option<(Duration, Duration)>,
    pub(super) extended_connect: Option<bool>,
}

impl Default for Http2 {
    fn default() -> Self {
        Self {
            max_streams: 200,
            stream_window: 256 * 1024,
            connection_window: None,
            keep_alive: None,
            extended_connect: None,
        }
    }
}

impl Http2 {
    pub(super) fn builder(&self, monitor: Monitor, is_tls: bool) -> Builder<Spawner> {
        let window = |bytes: u32| bytes.clamp(MIN_WINDOW, MAX_WINDOW);
        let (streams, stream_window) = (self.max_streams.max(1), window(self.stream_window));
        // If the connection's window has room for every stream's window, streams that nobody is
        // reading cannot use it all up.
        let room_for_all = stream_window.saturating_mul(streams);

        let mut builder = Builder::new(Spawner(monitor));
        builder
            .max_concurrent_streams(streams)
            .initial_stream_window_size(stream_window)
            .initial_connection_window_size(window(self.connection_window.unwrap_or(room_for_all)));
        if let Some((interval, timeout)) = self.keep_alive {
            builder
                .timer(TokioTimer::new())
                .keep_alive_interval(interval.clamp(SHORTEST_WAIT, LONGEST_WAIT))
                .keep_alive_timeout(timeout.clamp(SHORTEST_WAIT, LONGEST_WAIT));
        }
        // Off by default with TLS, the only way that browsers speak HTTP/2. A browser that is
        // offered extended CONNECT opens its WebSockets with CONNECT, which a GET route refuses.
        if self.extended_connect.unwrap_or(!is_tls) {
            builder.enable_connect_protocol();
        }
        builder
    }
}

/// Spawns hyper's tasks, and keeps the connection busy while each runs. A tunnel's task outlives
/// its request, and the connection must not be closed as idle in the meantime.
#[derive(Clone)]
pub(super) struct Spawner(Monitor);

impl<F: Future<Output = ()> + Send + 'static> Executor<F> for Spawner {
    fn execute(&self, task: F) {
        let busy = self.0.busy();
        tokio::spawn(BusyTask { task, busy });
    }
}

pin_project! {
    // Not an async block, which would store the task twice and so double its size.
    struct BusyTask<F> {
        #[pin]
        task: F,
        busy: Option<Busy>,
    }
}

impl<F: Future> Future for BusyTask<F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        self.project().task.poll(cx)
    }
}
