//! The client's TLS settings: the roots that it trusts, and its own certificate.

use std::sync::{Arc, LazyLock};

use http::Uri;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use rustls::{ClientConfig, ConfigBuilder, RootCertStore, client::WantsClientCert};
use tokio_rustls::TlsConnector;

use super::Network;
use super::dial::Dialed;
use crate::BoxError;

/// The system's root certificates, or Mozilla's if the system has none, as in a bare container.
static DEFAULT_ROOTS: LazyLock<RootCertStore> = LazyLock::new(|| {
    let system = rustls_native_certs::load_native_certs();
    for error in &system.errors {
        tracing::debug!(%error, "some of the system's root certificates cannot be read");
    }
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(system.certs);
    if roots.is_empty() {
        roots.extend(webpki_roots::TLS_SERVER_ROOTS.iter().cloned());
    }
    roots
});

pub(super) struct Tls {
    for_origins: TlsConnector,
    /// Offers only HTTP/1.1, and does not present the client's certificate, which is meant for
    /// origins.
    for_proxies: TlsConnector,
}

impl Tls {
    pub(super) fn new(network: &Network) -> Result<Self, String> {
        let trusting = trusting(&network.roots)?;
        let mut config = match &network.identity {
            Some((chain, key)) => identify(trusting.clone(), chain, key)
                .map_err(|cause| format!("the client certificate cannot be used: {cause}"))?,
            None => trusting.clone().with_no_client_auth(),
        };
        config.alpn_protocols.push(b"h2".into());
        if !network.is_http2_only {
            config.alpn_protocols.push(b"http/1.1".into());
        }
        Ok(Self {
            for_origins: Arc::new(config).into(),
            for_proxies: Arc::new(trusting.with_no_client_auth()).into(),
        })
    }

    pub(super) async fn to_origin(&self, dialed: Dialed, uri: &Uri) -> Result<Dialed, BoxError> {
        secure(&self.for_origins, dialed, uri).await
    }

    pub(super) async fn to_proxy(&self, dialed: Dialed, uri: &Uri) -> Result<Dialed, BoxError> {
        secure(&self.for_proxies, dialed, uri).await
    }
}

async fn secure(connector: &TlsConnector, dialed: Dialed, uri: &Uri) -> Result<Dialed, BoxError> {
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    let name = ServerName::try_from(host.to_owned())?;
    let stream = connector.connect(name, dialed.io).await?;
    Ok(Dialed {
        is_http2: stream.get_ref().1.alpn_protocol() == Some(b"h2"),
        io: Box::new(stream),
        ..dialed
    })
}

type Trusting = ConfigBuilder<ClientConfig, WantsClientCert>;

fn identify(trusting: Trusting, chain: &[u8], key: &[u8]) -> Result<ClientConfig, BoxError> {
    let key = PrivateKeyDer::from_pem_slice(key).map_err(|_| {
        "there is no unencrypted PRIVATE KEY section; give the text of a PEM file, not its name"
    });
    let config = trusting.with_client_auth_cert(certificates(chain)?, key?);
    config.map_err(|error| match error {
        rustls::Error::InconsistentKeys(_) => "the key does not belong to it".into(),
        error => error.into(),
    })
}

fn trusting(pem_files: &[Vec<u8>]) -> Result<Trusting, String> {
    let mut roots = DEFAULT_ROOTS.clone();
    for pem in pem_files {
        add_roots(&mut roots, pem)
            .map_err(|cause| format!("the root certificates cannot be read: {cause}"))?;
    }
    // Name the provider: rustls cannot choose a default if another crate links in a second one.
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is simple to build"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    Ok(ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|error| error.to_string())?
        .with_root_certificates(roots))
}

fn add_roots(roots: &mut RootCertStore, pem: &[u8]) -> Result<(), BoxError> {
    for certificate in certificates(pem)? {
        roots.add(certificate)?;
    }
    Ok(())
}

fn certificates(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, BoxError> {
    let certificates = CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>()?;
    if certificates.is_empty() {
        return Err(
            "there is no CERTIFICATE section; give the text of a PEM file, not its name".into(),
        );
    }
    Ok(certificates)
}
