//! Whom the client trusts.

use std::sync::{Arc, LazyLock};

use hyper_rustls::{HttpsConnector, HttpsConnectorBuilder};
use hyper_util::client::legacy::connect::HttpConnector;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};

use super::Network;

/// The system's roots, or Mozilla's where it has none, as in a bare container.
static USUAL_ROOTS: LazyLock<RootCertStore> = LazyLock::new(|| {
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

/// Puts TLS on top of `tcp` for `https` URIs.
pub(super) fn secure(
    mut tcp: HttpConnector,
    network: &Network,
) -> Result<HttpsConnector<HttpConnector>, String> {
    tcp.enforce_http(false);
    let builder = HttpsConnectorBuilder::new()
        .with_tls_config(config(&network.roots)?)
        .https_or_http();
    Ok(if network.is_http2_only {
        builder.enable_http2().wrap_connector(tcp)
    } else {
        builder.enable_all_versions().wrap_connector(tcp)
    })
}

fn config(pem_files: &[Vec<u8>]) -> Result<ClientConfig, String> {
    let mut roots = USUAL_ROOTS.clone();
    for pem in pem_files {
        add_roots(&mut roots, pem)
            .map_err(|cause| format!("the root certificates cannot be read: {cause}"))?;
    }
    // Naming the provider keeps this working whichever others are linked in.
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is simple to build"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    Ok(ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|error| error.to_string())?
        .with_root_certificates(roots)
        .with_no_client_auth())
}

fn add_roots(roots: &mut RootCertStore, pem: &[u8]) -> Result<(), crate::BoxError> {
    let before = roots.len();
    for certificate in CertificateDer::pem_slice_iter(pem) {
        roots.add(certificate?)?;
    }
    if roots.len() == before {
        return Err(
            "there is no CERTIFICATE section; give the text of a PEM file, not its name".into(),
        );
    }
    Ok(())
}
