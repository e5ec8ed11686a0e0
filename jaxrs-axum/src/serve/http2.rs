//! The settings of HTTP/2, and the tasks of its streams.

use std::{
    pin::Pin,
    task::{Context, Poll},
    time::Duration,
};

use hyper::{rt::Executor, server::conn::http2::Builder};
use hyper_util::rt::TokioTimer;
use pin_project_lite::pin_project;

use super::activity::{Busy, Monitor};

/// A window starts at this size, before the server's settings have reached the client.
const LEAST_WINDOW: u32 = 65_535;
const GREATEST_WINDOW: u32 = (1 << 31) - 1;

const SHORTEST_WAIT: Duration = Duration::from_millis(1);
/// hyper adds a wait to the present time, which would overflow for `Duration::MAX`.
const LONGEST_WAIT: Duration = Duration::from_secs(u32::MAX as u64);

#[derive(Debug)]
pub(super) struct Http2 {
    pub(super) max_streams: u32,
    pub(super) stream_window: u32,
    pub(super) connection_window: Option<u32>,
    /// The silence before a ping, and the wait for its answer.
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
        let window = |bytes: u32| bytes.clamp(LEAST_WINDOW, GREATEST_WINDOW);
        let (streams, stream_window) = (self.max_streams.max(1), window(self.stream_window));
        // With room for every stream's window, those that are not being read cannot use it all up.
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
        // A browser that is offered this sends its WebSockets as CONNECT, which a GET route refuses.
        // Browsers speak HTTP/2 only over TLS.
        if self.extended_connect.unwrap_or(!is_tls) {
            builder.enable_connect_protocol();
        }
        builder
    }
}

/// Spawns hyper's tasks as work of their connection. A tunnel's task outlives its request, and the
/// connection must not be closed as idle under it.
#[derive(Clone)]
pub(super) struct Spawner(Monitor);

impl<F: Future<Output = ()> + Send + 'static> Executor<F> for Spawner {
    fn execute(&self, task: F) {
        let busy = self.0.busy();
        tokio::spawn(Working { task, busy });
    }
}

pin_project! {
    // An async block would hold the task twice over.
    struct Working<F> {
        #[pin]
        task: F,
        busy: Option<Busy>,
    }
}

impl<F: Future> Future for Working<F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        self.project().task.poll(cx)
    }
}
