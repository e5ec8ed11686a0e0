//! HTTPS, with a certificate made for the test.

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use jaxrs::Limits;
use jaxrs::prelude::*;
use jaxrs::server::{ClientCertificate, Listener, Tls};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, CertifiedKey, IsCa, KeyPair};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::pki_types::PrivateKeyDer;
use tokio_rustls::{TlsConnector, rustls};

use crate::http2::Offer;
use crate::support::*;

type Identity = CertifiedKey<KeyPair>;

/// Names a caller by the bytes of their certificate.
#[provider]
struct Certificates;

impl Authenticator for Certificates {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let certificate = request.extensions().get::<ClientCertificate>();
        Ok(certificate.map(|certificate| Principal::new(format!("{:?}", certificate.der()))))
    }
}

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

    #[get("caller")]
    fn caller(&self, #[context] security: SecurityContext) -> String {
        security
            .principal()
            .map_or("nobody", Principal::name)
            .to_owned()
    }

    #[post]
    fn echo(&self, body: Vec<u8>) -> Vec<u8> {
        body
    }
}

fn certificate() -> Identity {
    rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap()
}

fn authority() -> CertifiedIssuer<'static, KeyPair> {
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
}

fn issued_by(authority: &CertifiedIssuer<'_, KeyPair>) -> Identity {
    let signing_key = KeyPair::generate().unwrap();
    let params = CertificateParams::new(["worker.test".to_owned()]).unwrap();
    let cert = params.signed_by(&signing_key, authority).unwrap();
    Identity { cert, signing_key }
}

fn key_of(identity: &Identity) -> PrivateKeyDer<'static> {
    identity.signing_key.serialize_der().try_into().unwrap()
}

fn tls_of(own: &Identity) -> Tls {
    let (chain, key) = (own.cert.pem(), own.signing_key.serialize_pem());
    Tls::from_pem(chain.as_bytes(), key.as_bytes()).unwrap()
}

fn reload(tls: &Tls, own: &Identity) {
    let (chain, key) = (own.cert.pem(), own.signing_key.serialize_pem());
    tls.reload_pem(chain.as_bytes(), key.as_bytes()).unwrap();
}

fn app(limits: Limits) -> Application {
    let builder = Application::builder().limits(limits).resource::<Site>();
    builder.provider::<Certificates>().build().unwrap()
}

async fn start(own: &Identity, limits: Limits) -> Server {
    Server::with(app(limits), |serve| serve.tls(tls_of(own))).await
}

async fn start_with(tls: &Tls) -> Server {
    Server::with(app(Limits::default()), |serve| serve.tls(tls.clone())).await
}

#[allow(
    deprecated,
    reason = "it is the provider that the server is built with"
)]
fn provider() -> Arc<rustls::crypto::CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// A client's TLS settings. It resumes its earlier sessions where it can.
struct Dialer(Arc<rustls::ClientConfig>, Protocol);

impl Dialer {
    fn new(trusted: &[&Identity], own: Option<&Identity>, protocol: Protocol) -> Self {
        let mut roots = rustls::RootCertStore::empty();
        roots.add_parsable_certificates(trusted.iter().map(|root| root.cert.der().clone()));
        let builder = rustls::ClientConfig::builder_with_provider(provider());
        let builder = builder.with_safe_default_protocol_versions().unwrap();
        let builder = builder.with_root_certificates(roots);
        let mut config = match own {
            Some(own) => {
                (builder.with_client_auth_cert(vec![own.cert.der().clone()], key_of(own))).unwrap()
            }
            None => builder.with_no_client_auth(),
        };
        config.alpn_protocols = vec![match protocol {
            Protocol::Http1 => b"http/1.1".to_vec(),
            Protocol::Http2 => b"h2".to_vec(),
        }];
        Self(config.into(), protocol)
    }

    async fn handshake(&self, address: SocketAddr) -> TlsStream<TcpStream> {
        let stream = TcpStream::connect(address).await.unwrap();
        stream.set_nodelay(true).unwrap();
        let connector = TlsConnector::from(self.0.clone());
        let stream = soon(connector.connect("localhost".try_into().unwrap(), stream))
            .await
            .unwrap();
        assert_eq!(
            stream.get_ref().1.alpn_protocol(),
            Some(&*self.0.alpn_protocols[0])
        );
        stream
    }

    async fn connect(&self, address: SocketAddr) -> Client {
        Client::over(self.handshake(address).await, self.1, "").await
    }

    /// Under TLS 1.3 a client learns only after its handshake that it was refused.
    async fn caller(&self, server: &Server) -> io::Result<String> {
        let reply = self
            .connect(server.address)
            .await
            .try_send(get("/caller"))
            .await?;
        Ok(reply.ok().to_owned())
    }
}

async fn connect(server: &Server, trusted: &Identity, protocol: Protocol) -> Client {
    Dialer::new(&[trusted], None, protocol)
        .connect(server.address)
        .await
}

fn name_of(caller: &Identity) -> String {
    format!("{:?}", &**caller.cert.der())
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
    Log::wait_for("did not finish its TLS handshake limit=\"head_timeout\"").await;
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

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_certificate_is_replaced_under_load_with_no_failed_request() {
    const CLIENTS: usize = 8;
    let identities = Arc::new([(); 6].map(|()| certificate()));
    let tls = tls_of(&identities[0]);
    let server = start_with(&tls).await;
    let (rounds, stop) = (Arc::new(AtomicUsize::new(0)), Flag::default());

    let mut load = tokio::task::JoinSet::new();
    for protocol in PROTOCOLS.repeat(CLIENTS / 2) {
        let (identities, address) = (identities.clone(), server.address);
        let (rounds, stop) = (rounds.clone(), stop.clone());
        load.spawn(async move {
            let dialer = || Dialer::new(&identities.each_ref(), None, protocol);
            let mut lasting = dialer().connect(address).await;
            while !stop.is_raised() {
                lasting.send(get("/")).await.ok();
                dialer().connect(address).await.send(get("/")).await.ok();
                rounds.fetch_add(1, Relaxed);
            }
        });
    }
    for (turn, identity) in identities.iter().enumerate() {
        reload(&tls, identity);
        // A client that trusts only the new certificate gets through at once.
        connect(&server, identity, Protocol::Http1)
            .await
            .send(get("/"))
            .await
            .ok();
        until(|| rounds.load(Relaxed) >= (turn + 1) * 4 * CLIENTS).await;
    }
    stop.raise();
    load.join_all().await;
}

#[tokio::test]
async fn a_failed_reload_leaves_the_old_certificate_in_use() {
    let (old, new) = (certificate(), certificate());
    let tls = tls_of(&old);
    let server = start_with(&tls).await;
    let stale_key = old.signing_key.serialize_pem();
    let error = (tls.reload_pem(new.cert.pem().as_bytes(), stale_key.as_bytes())).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("cannot use this certificate and key")
    );
    connect(&server, &old, Protocol::Http1)
        .await
        .send(get("/"))
        .await
        .ok();
}

#[tokio::test]
async fn an_authenticator_reads_a_clients_certificate() {
    let (own, root) = (certificate(), authority());
    let (tls, worker) = (tls_of(&own), issued_by(&root));
    tls.require_client_certificates(root.pem().as_bytes())
        .unwrap();
    let router: axum::Router = axum::Router::new().mount("/", app(Limits::default()));
    let mounted = Server::with(router, |serve| serve.tls(tls.clone())).await;
    for server in [start_with(&tls).await, mounted] {
        for protocol in PROTOCOLS {
            let dialer = Dialer::new(&[&own], Some(&worker), protocol);
            // The second connection resumes the first one's session.
            for _ in 0..2 {
                assert_eq!(dialer.caller(&server).await.unwrap(), name_of(&worker));
            }
        }
    }
}

#[tokio::test]
async fn a_client_certificate_is_required_or_allowed_but_always_verified() {
    let (own, root) = (certificate(), authority());
    let (worker, stranger) = (issued_by(&root), issued_by(&authority()));
    let tls = tls_of(&own);
    let server = start_with(&tls).await;
    let caller = async |shown| {
        Dialer::new(&[&own], shown, Protocol::Http1)
            .caller(&server)
            .await
            .ok()
    };
    assert_eq!(caller(Some(&worker)).await.unwrap(), "nobody");

    tls.allow_client_certificates(root.pem().as_bytes())
        .unwrap();
    assert_eq!(caller(None).await.unwrap(), "nobody");
    assert_eq!(caller(Some(&worker)).await, Some(name_of(&worker)));
    assert_eq!(caller(Some(&stranger)).await, None);

    tls.require_client_certificates(root.pem().as_bytes())
        .unwrap();
    reload(&tls, &own);
    assert_eq!(caller(None).await, None);
    assert_eq!(caller(Some(&worker)).await, Some(name_of(&worker)));
    assert_eq!(caller(Some(&stranger)).await, None);
}

#[tokio::test]
async fn a_client_of_a_replaced_root_cannot_resume_its_session() {
    let (own, root) = (certificate(), authority());
    let tls = tls_of(&own);
    tls.require_client_certificates(root.pem().as_bytes())
        .unwrap();
    let server = start_with(&tls).await;
    let dialer = Dialer::new(&[&own], Some(&issued_by(&root)), Protocol::Http1);
    dialer.caller(&server).await.unwrap();
    tls.require_client_certificates(authority().pem().as_bytes())
        .unwrap();
    assert!(dialer.caller(&server).await.is_err());
}

#[test]
fn bad_roots_for_clients_are_refused_with_the_cause() {
    let no_certificate = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
    for (roots, cause) in [
        ("ca.pem", "cannot read the roots"),
        (no_certificate, "cannot use these roots"),
    ] {
        let error =
            (tls_of(&certificate()).require_client_certificates(roots.as_bytes())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert!(error.to_string().starts_with(cause), "{error}");
    }
}

#[tokio::test]
async fn a_rustls_configuration_of_ones_own_is_served_and_reloaded() {
    let (old, new) = (certificate(), certificate());
    let config = rustls::ServerConfig::builder_with_provider(provider())
        .with_protocol_versions(&[&rustls::version::TLS12])
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![old.cert.der().clone()], key_of(&old));
    let tls = Tls::from_rustls_023(config.unwrap());
    let server = start_with(&tls).await;
    for own in [&old, &new] {
        for protocol in PROTOCOLS {
            let stream = Dialer::new(&[own], None, protocol)
                .handshake(server.address)
                .await;
            let version = stream.get_ref().1.protocol_version();
            assert_eq!(version, Some(rustls::ProtocolVersion::TLSv1_2));
            Client::over(stream, protocol, "")
                .await
                .send(get("/"))
                .await
                .ok();
        }
        reload(&tls, &new);
    }
    let error = tls
        .require_client_certificates(authority().pem().as_bytes())
        .unwrap_err();
    assert!(error.to_string().contains("your own rustls configuration"));
}

#[tokio::test]
async fn one_listener_can_have_tls_beside_a_plain_one() {
    let (own, secure) = (
        certificate(),
        TcpListener::bind("127.0.0.1:0").await.unwrap(),
    );
    let address = secure.local_addr().unwrap();
    let secure = Listener::from(secure).tls(tls_of(&own));
    let server = Server::with(app(Limits::default()), |serve| serve.also_on(secure)).await;
    let mut client = Dialer::new(&[&own], None, Protocol::Http2)
        .connect(address)
        .await;
    assert_eq!(client.send(get("/")).await.ok(), "https://localhost/ true");
    assert_eq!(
        server.send(Protocol::Http2, get("/")).await.ok(),
        "http://localhost/ false"
    );
}

#[tokio::test]
async fn extended_connect_is_offered_over_tls_only_on_request() {
    let own = certificate();
    let dialer = Dialer::new(&[&own], None, Protocol::Http2);
    let usual = start(&own, Limits::default()).await;
    assert!(
        !Offer::over(dialer.handshake(usual.address).await)
            .await
            .has_extended_connect
    );
    let asked = Server::with(app(Limits::default()), |serve| {
        serve.tls(tls_of(&own)).http2_extended_connect(true)
    })
    .await;
    assert!(
        Offer::over(dialer.handshake(asked.address).await)
            .await
            .has_extended_connect
    );
}
