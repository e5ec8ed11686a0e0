//! The settings of HTTP/2.

use hyper_util::{rt::TokioExecutor, server::conn::auto::Builder};

/// A window starts at this size, before the server's settings have reached the client.
const LEAST_WINDOW: u32 = 65_535;
const GREATEST_WINDOW: u32 = (1 << 31) - 1;

#[derive(Debug)]
pub(super) struct Http2 {
    pub(super) max_streams: u32,
    pub(super) stream_window: u32,
}

impl Default for Http2 {
    fn default() -> Self {
        Self {
            max_streams: 200,
            stream_window: 256 * 1024,
        }
    }
}

impl Http2 {
    pub(super) fn apply_to(&self, builder: &mut Builder<TokioExecutor>) {
        let window = |bytes: u32| bytes.clamp(LEAST_WINDOW, GREATEST_WINDOW);
        let (streams, stream_window) = (self.max_streams.max(1), window(self.stream_window));
        // With room for every stream's window, those that are not being read cannot use it all up.
        let connection_window = stream_window.saturating_mul(streams);
        builder
            .http2()
            .max_concurrent_streams(streams)
            .initial_stream_window_size(stream_window)
            .initial_connection_window_size(window(connection_window));
    }
}
