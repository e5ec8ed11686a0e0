use std::{fmt, io, sync::Arc};

use tokio_rustls::{
    Accept, TlsAcceptor,
    rustls::{
        ServerConfig,
        crypto::ring,
        pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    },
};

use super::socket::Socket;

/// A server's certificate and key, for [`Serve::tls`](super::Serve::tls).
///
/// The server offers TLS 1.2 and 1.3, with HTTP/2 and HTTP/1.1 through ALPN. It has no
/// post-quantum key exchange.
///
/// ```no_run
/// # async fn run(listener: tokio::net::TcpListener, app: jaxrs::Application) -> std::io::Result<()> {
/// let tls = jaxrs::server::Tls::from_pem(&std::fs::read("chain.pem")?, &std::fs::read("key.pem")?)?;
/// jaxrs::serve(listener, app).tls(tls).await
/// # }
/// ```
#[derive(Clone)]
pub struct Tls {
    acceptor: TlsAcceptor,
}

impl Tls {
    /// Reads a certificate chain, the server's own certificate first, and its unencrypted private
    /// key in PKCS #8, PKCS #1 or SEC1 form.
    ///
    /// # Errors
    ///
    /// Fails with [`io::ErrorKind::InvalidInput`] if either is missing or malformed, or if the key
    /// does not belong to the certificate.
    pub fn from_pem(cert_chain: &[u8], key: &[u8]) -> io::Result<Self> {
        let chain = CertificateDer::pem_slice_iter(cert_chain)
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| invalid("cannot read the certificate chain", error))?;
        if chain.is_empty() {
            return Err(invalid(
                "cannot read the certificate chain",
                "no CERTIFICATE section",
            ));
        }
        let key = PrivateKeyDer::from_pem_slice(key)
            .map_err(|error| invalid("cannot read the private key", error))?;
        // Naming the provider keeps this working whichever others are linked in.
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but is simple to build"
        )]
        let provider = Arc::new(ring::default_provider());
        let mut config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
            .map_err(|error| invalid("cannot use this certificate and key", error))?;
        config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
        Ok(Self {
            acceptor: Arc::new(config).into(),
        })
    }

    pub(super) fn accept(&self, socket: Socket) -> Accept<Socket> {
        self.acceptor.accept(socket)
    }
}

impl fmt::Debug for Tls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tls").finish_non_exhaustive()
    }
}

fn invalid(what: &str, cause: impl fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, format!("{what}: {cause}"))
}
