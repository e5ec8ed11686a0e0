//! HTTPS, with a certificate made for the test.

use std::io::ErrorKind;
use std::sync::Arc;
use std::time::Duration;

use jaxrs::Limits;
use jaxrs::prelude::*;
use jaxrs::server::Tls;
use rcgen::{CertifiedKey, KeyPair};
use tokio::net::TcpStream;
use tokio_rustls::{TlsConnector, rustls};

use crate::support::*;

#[jaxrs::path("/")]
struct Site;

#[resource]
impl Site {
    #[get]
    fn describe(
        &self,
        #[context] uri: &dyn UriInfo,
        #[context] security: SecurityContext,
    ) -> String {
        format!("{} {}", uri.base_uri(), security.is_secure())
    }

    #[post]
    fn echo(&self, body: Vec<u8>) -> Vec<u8> {
        body
    }
}

fn certificate() -> CertifiedKey<KeyPair> {
    rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap()
}

async fn start(own: &CertifiedKey<KeyPair>, limits: Limits) -> Server {
    let tls = Tls::from_pem(
        own.cert.pem().as_bytes(),
        own.signing_key.serialize_pem().as_bytes(),
    )
    .unwrap();
    let app = Application::builder()
        .limits(limits)
        .resource::<Site>()
        .build()
        .unwrap();
    Server::with(app, |serve| serve.tls(tls)).await
}

async fn connect(server: &Server, trusted: &CertifiedKey<KeyPair>, protocol: Protocol) -> Client {
    let mut roots = rustls::RootCertStore::empty();
    roots.add(trusted.cert.der().clone()).unwrap();
    #[allow(
        deprecated,
        reason = "it is the provider that the server is built with"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let builder =
        rustls::ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let mut config = builder
        .unwrap()
        .with_root_certificates(roots)
        .with_no_client_auth();
    let name: &[u8] = if protocol == Protocol::Http2 {
        b"h2"
    } else {
        b"http/1.1"
    };
    config.alpn_protocols = vec![name.to_vec()];

    let stream = TcpStream::connect(server.address).await.unwrap();
    let handshake =
        TlsConnector::from(Arc::new(config)).connect("localhost".try_into().unwrap(), stream);
    let stream = soon(handshake).await.unwrap();
    assert_eq!(stream.get_ref().1.alpn_protocol(), Some(name));
    Client::over(stream, protocol, "").await
}

#[tokio::test]
async fn both_protocols_are_served_and_the_base_uri_is_https() {
    let own = certificate();
    let server = start(&own, Limits::default()).await;
    for protocol in PROTOCOLS {
        let mut client = connect(&server, &own, protocol).await;
        assert_eq!(client.send(get("/")).await.ok(), "https://localhost/ true");
        let reply = client
            .send(post("/", "application/octet-stream").body(noise(500_000)))
            .await;
        assert!(reply.body == noise(500_000));
    }
}

#[tokio::test]
async fn plain_http_gets_no_answer_and_does_no_harm() {
    let own = certificate();
    let server = start(&own, Limits::default()).await;
    assert!(
        server
            .connect(Protocol::Http1)
            .await
            .try_send(get("/"))
            .await
            .is_err()
    );
    connect(&server, &own, Protocol::Http1)
        .await
        .send(get("/"))
        .await
        .ok();
    assert_eq!(Log::take_errors(), [""; 0]);
}

#[tokio::test]
async fn a_handshake_has_the_head_timeout() {
    let server = start(
        &certificate(),
        Limits::default().with_head_timeout(Duration::from_millis(100)),
    )
    .await;
    assert_eq!(server.raw().await.rest().await.unwrap(), "");
}

#[test]
fn a_bad_certificate_or_key_is_refused_with_the_cause() {
    let (own, other) = (certificate(), certificate());
    let (chain, key) = (own.cert.pem(), own.signing_key.serialize_pem());
    for (chain, key, cause) in [
        (&key, &key, "cannot read the certificate chain"),
        (&chain, &chain, "cannot read the private key"),
        (
            &chain,
            &other.signing_key.serialize_pem(),
            "cannot use this certificate and key",
        ),
    ] {
        let error = Tls::from_pem(chain.as_bytes(), key.as_bytes()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert!(error.to_string().starts_with(cause), "{error}");
    }
}
