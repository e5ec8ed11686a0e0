use std::net::SocketAddr;

use crate::application::Completions;

/// The socket that a request came over.
#[derive(Clone, Debug)]
pub struct Connection {
    /// The other end. A Unix socket has no such address.
    pub peer: Option<SocketAddr>,
    /// This end. A Unix socket has no such address.
    pub local: Option<SocketAddr>,
    /// Whether it is encrypted.
    pub is_tls: bool,
    /// What its server waits for when it shuts down.
    pub completions: Completions,
}
