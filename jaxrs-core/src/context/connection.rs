use std::net::SocketAddr;

/// The socket that a request came over.
#[derive(Clone, Copy, Debug)]
pub struct Connection {
    /// The other end. A Unix socket has no such address.
    pub peer: Option<SocketAddr>,
    /// This end. A Unix socket has no such address.
    pub local: Option<SocketAddr>,
    /// Whether it is encrypted.
    pub is_tls: bool,
}
