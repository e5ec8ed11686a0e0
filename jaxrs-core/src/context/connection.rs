use std::net::SocketAddr;

use crate::application::Completions;

/// The socket that a request came over.
#[derive(Clone, Debug)]
pub struct Connection {
    /// The remote address. `None` for a Unix socket.
    pub peer: Option<SocketAddr>,
    /// The local address. `None` for a Unix socket.
    pub local: Option<SocketAddr>,
    /// Whether it is encrypted.
    pub is_tls: bool,
    /// The `#[run_to_completion]` calls that this connection's server waits for at shutdown.
    pub completions: Completions,
}
