//! Replaces the server's certificate again and again, while clients connect and send requests.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::try_join_all;
use jaxrs::Result;
use jaxrs::server::Tls;
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, IsCa, KeyPair};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::client::Resumption;
use tokio_rustls::rustls::{ClientConfig, RootCertStore, crypto};

use crate::app;
use crate::client::{Client, Protocol, get};

const REPLACEMENTS: usize = 20;
const INTERVAL: Duration = Duration::from_millis(250);

#[derive(Default)]
struct Run {
    is_over: Cell<bool>,
    requests: Cell<usize>,
    handshakes: Cell<usize>,
    certificates: RefCell<HashSet<Vec<u8>>>,
}

pub async fn run() -> Result<()> {
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    let authority = CertifiedIssuer::self_signed(params, KeyPair::generate()?)?;
    let (mut roots, mut identities) = (RootCertStore::empty(), Vec::new());
    roots.add(authority.der().clone())?;
    for _ in 0..=REPLACEMENTS {
        let key = KeyPair::generate()?;
        let names = CertificateParams::new(["localhost".to_owned()])?;
        identities.push((
            names.signed_by(&key, &authority)?.pem(),
            key.serialize_pem(),
        ));
    }
    let tls = Tls::from_pem(identities[0].0.as_bytes(), identities[0].1.as_bytes())?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    // The server has its own threads, so that handshakes run while the certificate is being
    // replaced.
    let runtime = tokio::runtime::Runtime::new()?;
    let server = jaxrs::serve(listener, app::build()?).tls(tls.clone());
    runtime.spawn(
        server
            .shutdown_on(std::future::pending::<()>())
            .into_future(),
    );

    let (run, connector) = (Run::default(), connector(roots)?);
    let replacing = async {
        for (served, (chain, key)) in (1..).zip(&identities[1..]) {
            run.until_seen(served).await?;
            tls.reload_pem(chain.as_bytes(), key.as_bytes())?;
        }
        run.until_seen(identities.len()).await?;
        run.is_over.set(true);
        Ok(())
    };
    // Half of the clients keep one connection, and half make a new one for each request.
    let clients = (0..16).map(|n| {
        let protocol = [Protocol::Http1, Protocol::Http2][n % 2];
        run.client(&connector, address, protocol, n < 8)
    });
    let outcome = tokio::try_join!(replacing, try_join_all(clients));
    runtime.shutdown_background();
    outcome?;

    let seen = run.certificates.borrow().len();
    println!("| Replacements | Certificates seen | Handshakes | Requests, all answered 200 |");
    println!("|---|---|---|---|");
    println!(
        "| {REPLACEMENTS} | {seen} | {} | {} |",
        run.handshakes.get(),
        run.requests.get()
    );
    Ok(())
}

fn connector(roots: RootCertStore) -> Result<TlsConnector> {
    #[allow(deprecated, reason = "the server uses ring too")]
    let provider = Arc::new(crypto::ring::default_provider());
    let mut config = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()?
        .with_root_certificates(roots)
        .with_no_client_auth();
    // A resumed session would show no certificate.
    config.resumption = Resumption::disabled();
    Ok(Arc::new(config).into())
}

impl Run {
    /// Waits until `count` certificates have been seen. That takes one interval, or more on a busy
    /// machine.
    async fn until_seen(&self, count: usize) -> Result<()> {
        for _ in 0..40 {
            tokio::time::sleep(INTERVAL).await;
            if self.certificates.borrow().len() == count {
                return Ok(());
            }
        }
        Err("a certificate was never served".into())
    }

    async fn client(
        &self,
        connector: &TlsConnector,
        address: SocketAddr,
        protocol: Protocol,
        keeps_connection: bool,
    ) -> Result<()> {
        while !self.is_over.get() {
            let stream = TcpStream::connect(address).await?;
            stream.set_nodelay(true)?;
            let stream = connector.connect("localhost".try_into()?, stream).await?;
            let chain = stream.get_ref().1.peer_certificates();
            let certificate = chain.and_then(<[_]>::first).ok_or("no certificate")?;
            self.certificates.borrow_mut().insert(certificate.to_vec());
            self.handshakes.update(|count| count + 1);

            let mut client = Client::over(stream, protocol).await?;
            loop {
                client.text(get("/levels")).await?;
                self.requests.update(|count| count + 1);
                if !keeps_connection || self.is_over.get() {
                    break;
                }
            }
        }
        Ok(())
    }
}
