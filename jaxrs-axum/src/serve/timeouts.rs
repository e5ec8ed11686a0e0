//! Logs the timeouts that end a connection.

use std::net::SocketAddr;

use jaxrs_core::spi::Throttle;
use tracing::field::display;

#[derive(Clone, Copy)]
pub(super) enum Timeout {
    Head,
    Stall,
    Ping,
    #[cfg(feature = "tls")]
    Handshake,
}

/// Throttles each kind of timeout separately, so that a frequent kind cannot hide a rare one.
#[derive(Default)]
pub(super) struct TimeoutLog([Throttle; 4]);

impl TimeoutLog {
    pub(super) fn report(&self, timeout: Timeout, peer: Option<SocketAddr>) {
        let Some(suppressed) = self.0[timeout as usize].admit() else {
            return;
        };
        let peer = peer.map(display);
        macro_rules! log {
            ($level:ident, $limit:literal, $message:literal) => {
                tracing::$level!(target: "jaxrs", limit = $limit, peer, suppressed, $message)
            };
        }
        match timeout {
            // Not a warning, because idle keep-alive connections normally end this way.
            Timeout::Head => log!(
                info,
                "head_timeout",
                "closed a connection that sent no request in time"
            ),
            Timeout::Stall => log!(
                warn,
                "stall_timeout",
                "dropped a client that stopped reading"
            ),
            Timeout::Ping => log!(
                warn,
                "http2_keep_alive",
                "dropped a client that did not answer a ping"
            ),
            #[cfg(feature = "tls")]
            Timeout::Handshake => log!(
                warn,
                "head_timeout",
                "dropped a client that did not finish its TLS handshake"
            ),
        }
    }
}
