//! HTTPS: the server's certificate, and those of its clients.

use std::{
    fmt, io,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use tokio_rustls::{
    Accept, TlsAcceptor,
    rustls::{
        RootCertStore, ServerConfig,
        crypto::{CryptoProvider, ring},
        pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
        server::{
            ClientCertVerifierBuilder, ResolvesServerCert, WebPkiClientVerifier,
            danger::ClientCertVerifier,
        },
        sign::{CertifiedKey, SingleCertAndKey},
    },
    server::TlsStream,
};

use super::socket::Socket;

/// The settings for HTTPS: the server's certificate and key, and the client certificates to trust.
/// Pass it to [`Serve::tls`](super::Serve::tls).
///
/// ```no_run
/// use std::fs::read;
///
/// use jaxrs::server::Tls;
///
/// # async fn run(listener: tokio::net::TcpListener, app: jaxrs::Application) -> std::io::Result<()> {
/// let tls = Tls::from_pem(&read("chain.pem")?, &read("key.pem")?)?;
/// jaxrs::serve(listener, app).tls(tls).await
/// # }
/// ```
///
/// The server offers TLS 1.2 and 1.3, and negotiates HTTP/2 or HTTP/1.1 through ALPN. For
/// post-quantum key exchange, bring [your own rustls configuration](Self::from_rustls_023).
///
/// Clones share their settings. Keep a clone to change the settings while the server runs, for
/// example to [renew the certificate](Self::reload_pem). A change applies only to new connections.
#[derive(Clone)]
pub struct Tls {
    config: Arc<Mutex<Arc<ServerConfig>>>,
    /// Whether the user supplied the configuration. Rebuilding it would lose the user's settings.
    is_user_config: bool,
}

impl Tls {
    /// Reads a certificate chain and its private key from the contents of PEM files.
    ///
    /// The server's own certificate comes first in the chain. The key must be unencrypted, in PKCS
    /// #8, PKCS #1 or SEC1 form.
    ///
    /// # Errors
    ///
    /// Fails with [`io::ErrorKind::InvalidInput`] if either is missing or malformed, or if the key
    /// does not belong to the certificate.
    pub fn from_pem(cert_chain: &[u8], key: &[u8]) -> io::Result<Self> {
        // Name the provider: rustls cannot choose a default if another crate links in a second one.
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but is simple to build"
        )]
        let provider = Arc::new(ring::default_provider());
        let identity = read_identity(cert_chain, key, &provider)?;
        let config = configure(provider, identity, WebPkiClientVerifier::no_client_auth())?;
        Ok(Self::new(config, false))
    }

    /// Uses your own rustls 0.23 configuration. Choose this for what the other methods do not
    /// offer, such as a certificate for each host name, revocation lists or another cryptography
    /// provider.
    ///
    /// If the configuration lists no ALPN protocols, HTTP/2 and HTTP/1.1 are added.
    pub fn from_rustls_023(mut config: ServerConfig) -> Self {
        if config.alpn_protocols.is_empty() {
            config.alpn_protocols = http_protocols();
        }
        Self::new(config, true)
    }

    /// Replaces the server's certificate and key, and keeps every other setting.
    ///
    /// ```no_run
    /// # fn renew(tls: &jaxrs::server::Tls) -> std::io::Result<()> {
    /// // `tls` is a clone of the value that the running server was given.
    /// tls.reload_pem(&std::fs::read("chain.pem")?, &std::fs::read("key.pem")?)
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`from_pem`](Self::from_pem) does. The old certificate then stays in use.
    pub fn reload_pem(&self, cert_chain: &[u8], key: &[u8]) -> io::Result<()> {
        let provider = self.config().crypto_provider().clone();
        let identity = read_identity(cert_chain, key, &provider)?;
        Arc::make_mut(&mut self.config()).cert_resolver = identity;
        Ok(())
    }

    /// Turns on mutual TLS: a client must present a certificate issued by one of `roots`, the
    /// contents of a PEM file. Each request then carries a [`ClientCertificate`]. A later call
    /// replaces the roots.
    ///
    /// This changes every clone of this `Tls`. For two listeners with different rules, call
    /// [`from_pem`](Self::from_pem) once for each.
    ///
    /// # Errors
    ///
    /// Fails with [`io::ErrorKind::InvalidInput`] if the roots are missing or malformed. It also
    /// fails if this value came from [`from_rustls_023`](Self::from_rustls_023): set a verifier in
    /// your rustls configuration instead.
    #[doc(alias = "mtls")]
    pub fn require_client_certificates(&self, roots: &[u8]) -> io::Result<()> {
        self.verify_clients(roots, |verifier| verifier)
    }

    /// Like [`require_client_certificates`](Self::require_client_certificates), but also accepts a
    /// client that presents no certificate. A client with an invalid certificate is still refused.
    /// This changes every clone of this `Tls` too.
    pub fn allow_client_certificates(&self, roots: &[u8]) -> io::Result<()> {
        self.verify_clients(roots, ClientCertVerifierBuilder::allow_unauthenticated)
    }

    fn verify_clients(
        &self,
        roots: &[u8],
        adjust: fn(ClientCertVerifierBuilder) -> ClientCertVerifierBuilder,
    ) -> io::Result<()> {
        const UNUSABLE: &str = "cannot use these roots for client certificates";
        if self.is_user_config {
            return Err(invalid(
                UNUSABLE,
                "give your own rustls configuration a verifier instead",
            ));
        }
        let mut store = RootCertStore::empty();
        for root in read_certificates(roots, "cannot read the roots for client certificates")? {
            store.add(root).map_err(|error| invalid(UNUSABLE, error))?;
        }
        let mut config = self.config();
        let provider = config.crypto_provider().clone();
        let verifier = WebPkiClientVerifier::builder_with_provider(store.into(), provider.clone());
        let verifier = adjust(verifier)
            .build()
            .map_err(|error| invalid(UNUSABLE, error))?;
        // The new configuration has an empty session cache, so a client that is no longer trusted
        // cannot resume an old session.
        *config = configure(provider, config.cert_resolver.clone(), verifier)?.into();
        Ok(())
    }

    fn new(config: ServerConfig, is_user_config: bool) -> Self {
        Self {
            config: Arc::new(Mutex::new(config.into())),
            is_user_config,
        }
    }

    fn config(&self) -> MutexGuard<'_, Arc<ServerConfig>> {
        self.config.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn accept(&self, socket: Socket) -> Accept<Socket> {
        let config = self.config().clone();
        TlsAcceptor::from(config).accept(socket)
    }
}

impl fmt::Debug for Tls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tls").finish_non_exhaustive()
    }
}

/// The certificate that a client has presented and the server has verified.
///
/// It is in the extensions of every request on that connection, where an authenticator can read it:
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::server::ClientCertificate;
///
/// #[provider]
/// struct Machines;
///
/// impl Authenticator for Machines {
///     async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
///         let certificate = request.extensions().get::<ClientCertificate>();
///         Ok(certificate.and_then(|certificate| subject_of(certificate.der())).map(Principal::new))
///     }
/// }
/// # fn subject_of(_: &[u8]) -> Option<String> { None }
/// ```
#[derive(Clone)]
pub struct ClientCertificate(Arc<[CertificateDer<'static>]>);

impl ClientCertificate {
    pub(super) fn of(stream: &TlsStream<Socket>) -> Option<Self> {
        let chain = stream.get_ref().1.peer_certificates()?;
        (!chain.is_empty()).then(|| Self(chain.into()))
    }

    /// The client's own certificate, in DER form. Use a crate such as x509-parser to read its
    /// names.
    pub fn der(&self) -> &[u8] {
        &self.0[0]
    }
}

impl fmt::Debug for ClientCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientCertificate").finish_non_exhaustive()
    }
}

fn configure(
    provider: Arc<CryptoProvider>,
    identity: Arc<dyn ResolvesServerCert>,
    verifier: Arc<dyn ClientCertVerifier>,
) -> io::Result<ServerConfig> {
    let mut config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|error| invalid("cannot set up TLS", error))?
        .with_client_cert_verifier(verifier)
        .with_cert_resolver(identity);
    config.alpn_protocols = http_protocols();
    Ok(config)
}

fn http_protocols() -> Vec<Vec<u8>> {
    vec![b"h2".to_vec(), b"http/1.1".to_vec()]
}

fn read_identity(
    cert_chain: &[u8],
    key: &[u8],
    provider: &CryptoProvider,
) -> io::Result<Arc<dyn ResolvesServerCert>> {
    let chain = read_certificates(cert_chain, "cannot read the certificate chain")?;
    let key = PrivateKeyDer::from_pem_slice(key)
        .map_err(|error| invalid("cannot read the private key", error))?;
    let identity = CertifiedKey::from_der(chain, key, provider)
        .map_err(|error| invalid("cannot use this certificate and key", error))?;
    Ok(Arc::new(SingleCertAndKey::from(identity)))
}

fn read_certificates(pem: &[u8], failure: &str) -> io::Result<Vec<CertificateDer<'static>>> {
    match CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>() {
        Ok(none) if none.is_empty() => Err(invalid(failure, "no CERTIFICATE section")),
        certificates => certificates.map_err(|error| invalid(failure, error)),
    }
}

fn invalid(what: &str, cause: impl fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, format!("{what}: {cause}"))
}
