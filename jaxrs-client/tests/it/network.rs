//! The pool and TLS.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use axum::extract::ConnectInfo;
use axum::routing::{get, post};
use axum::{Json, Router};
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use http::{HeaderMap, Method, Version};
use hyper_util::client::legacy;
use hyper_util::rt::TokioExecutor;
use jaxrs::body::StreamingOutput;
use jaxrs::client::{Client, ClientErrorKind};
use jaxrs::provider::Gzip;
use jaxrs::server::Tls;
use jaxrs::{Application, Entity, RequestContext, resource};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::support::{User, at, listen, read_head, serve_axum, serve_jaxrs, user};

fn router() -> Router {
    let port = async |ConnectInfo(peer): ConnectInfo<SocketAddr>| peer.port().to_string();
    let length = async |headers: HeaderMap| headers["content-length"].as_bytes().to_vec();
    Router::new()
        .route("/port", get(port))
        .route("/length", post(length))
        .route("/user", post(async |user: Json<User>| user))
}

#[tokio::test]
async fn plain_axum_understands_both_versions() -> jaxrs::Result<()> {
    let address = serve_axum(router()).await;
    let (first, second) = (at(address).build()?, at(address).http2_only(true).build()?);
    for (client, version) in [(first, Version::HTTP_11), (second, Version::HTTP_2)] {
        let response = client
            .target("/user")
            .post(Entity::serde(user(1, "é")))
            .await?;
        assert_eq!(response.version(), version);
        assert_eq!(response.read::<User>().await?, user(1, "é"));
        let empty = client.target("/length").send(Method::POST, None).await?;
        assert_eq!(empty.read::<String>().await?, "0");
    }
    Ok(())
}

#[tokio::test]
async fn a_hyper_client_of_ones_own_can_be_the_transport() -> jaxrs::Result<()> {
    let hyper = legacy::Client::builder(TokioExecutor::new()).build_http();
    let client = at(serve_axum(router()).await).service(hyper).build()?;
    let response = client
        .target("/user")
        .post(Entity::serde(user(1, "a")))
        .await?;
    assert_eq!(response.read::<User>().await?, user(1, "a"));
    Ok(())
}

/// On one thread, the pool has its connection back before the caller runs again.
#[tokio::test(flavor = "current_thread")]
async fn a_connection_is_used_again_once_its_body_is_read() -> jaxrs::Result<()> {
    let address = serve_axum(router()).await;
    for client in [at(address).build()?, at(address).http2_only(true).build()?] {
        let port = async || {
            client
                .clone()
                .target("/port")
                .get()
                .await?
                .read::<u16>()
                .await
        };
        let first = port().await?;
        client.target("/port").get().await?.read::<()>().await?;
        client
            .target("/missing")
            .get()
            .await?
            .read::<()>()
            .await
            .unwrap_err();
        let mut stream = client.target("/port").get().await?.stream().await?;
        stream.read_to_end(&mut Vec::new()).await?;
        assert_eq!(port().await?, first);
    }
    Ok(())
}

#[jaxrs::path("/")]
struct Ports;

#[resource]
impl Ports {
    /// The pause makes it chunked, so the entity ends before the body does.
    #[get]
    #[produces("application/json")]
    fn port(&self, #[context] request: &RequestContext) -> StreamingOutput {
        let peer = request.peer_addr().unwrap();
        let pieces = stream::iter([peer.port().to_string(), " ".to_owned()]);
        StreamingOutput::from_stream(pieces.then(async |piece| {
            tokio::task::yield_now().await;
            std::io::Result::Ok(piece)
        }))
    }
}

#[tokio::test(flavor = "current_thread")]
async fn a_chunked_and_compressed_body_is_read_to_its_very_end() -> jaxrs::Result<()> {
    let app = Application::builder()
        .resource::<Ports>()
        .provider::<Gzip>();
    let client = at(serve_jaxrs(app.build()?).await).provider::<Gzip>();
    let target = client.build()?.target("/");
    let response = target.get().await?;
    assert_eq!(response.headers()["transfer-encoding"], "chunked");
    assert_eq!(response.headers()["content-encoding"], "gzip");
    let first: u16 = response.read().await?;
    assert_eq!(target.get().await?.read::<u16>().await?, first);
    Ok(())
}

#[tokio::test]
async fn an_entity_in_memory_has_a_length_however_large() -> jaxrs::Result<()> {
    let length = async |headers: HeaderMap, body: Bytes| {
        format!("{:?} {}", headers.get("content-length"), body.len())
    };
    let client = at(serve_axum(Router::new().fallback(length)).await).build()?;
    let json = Entity::serde(["a".repeat(299_996)]);
    for entity in [json, "a".repeat(300_000).into(), vec![0; 300_000].into()] {
        let response = client.target("/").post(entity).await?;
        assert_eq!(response.read::<String>().await?, r#"Some("300000") 300000"#);
    }
    Ok(())
}

#[tokio::test]
async fn a_half_read_connection_is_closed() -> jaxrs::Result<()> {
    let (listener, address) = listen().await;
    let server = tokio::spawn(async move {
        let (mut first, _) = listener.accept().await?;
        read_head(&mut first).await;
        first
            .write_all(b"HTTP/1.1 200 OK\r\ncontent-length: 8\r\n\r\nhalf")
            .await?;
        let (mut second, _) = listener.accept().await?;
        read_head(&mut second).await;
        second
            .write_all(b"HTTP/1.1 200 OK\r\ncontent-length: 5\r\n\r\nfresh")
            .await?;
        first.read_to_end(&mut Vec::new()).await
    });
    let target = at(address).build()?.target("/");
    let mut half = target.get().await?.stream().await?;
    half.read_exact(&mut [0; 4]).await?;
    drop(half);
    assert_eq!(target.get().await?.read::<String>().await?, "fresh");
    assert_eq!(
        server.await??,
        0,
        "a second request came on the first connection"
    );
    Ok(())
}

#[tokio::test]
async fn a_half_read_http2_stream_is_reset_and_its_connection_kept() -> jaxrs::Result<()> {
    let (alive, mut gone) = tokio::sync::mpsc::unbounded_channel::<()>();
    let alive = Arc::new(Mutex::new(Some(alive)));
    let endless = async move || {
        let alive = alive.lock().unwrap().take();
        let pieces = stream::iter(["a"]).chain(stream::pending());
        axum::body::Body::from_stream(pieces.map(move |piece| {
            let _held = &alive;
            std::io::Result::Ok(piece)
        }))
    };
    let address = serve_axum(router().route("/endless", get(endless))).await;
    let client = at(address).http2_only(true).build()?;
    let port = async || client.target("/port").get().await?.read::<u16>().await;
    let first = port().await?;
    let mut half = client.target("/endless").get().await?.stream().await?;
    assert_eq!(half.chunk().await?.unwrap(), "a");
    drop(half);
    assert_eq!(gone.recv().await, None, "the server drops its stream");
    assert_eq!(port().await?, first);
    Ok(())
}

/// An address, and the certificate that is served there.
pub(crate) async fn serve_tls(router: Router, name: &str) -> (String, String) {
    let key = rcgen::generate_simple_self_signed([name.to_owned()]).unwrap();
    let (certificate, key) = (key.cert.pem(), key.signing_key.serialize_pem());
    let tls = Tls::from_pem(certificate.as_bytes(), key.as_bytes()).unwrap();
    let (listener, address) = listen().await;
    tokio::spawn(jaxrs::serve(listener, router).tls(tls).into_future());
    (format!("https://{address}/"), certificate)
}

#[tokio::test]
async fn https_negotiates_http2_with_a_trusted_server() -> jaxrs::Result<()> {
    // Another library's provider, which would fail the client if the client asked for the default.
    #[allow(deprecated, reason = "only its shape is used")]
    let mut foreign = rustls::crypto::ring::default_provider();
    foreign.cipher_suites.clear();
    foreign.install_default().unwrap();

    let (uri, certificate) = serve_tls(Router::new().fallback("secret"), "127.0.0.1").await;
    let client = Client::builder().root_certificates(certificate).build()?;
    let response = client.target(&uri).get().await?;
    assert_eq!(response.version(), Version::HTTP_2);
    assert_eq!(response.read::<String>().await?, "secret");
    Ok(())
}

#[tokio::test]
async fn https_refuses_a_stranger_and_another_name() -> jaxrs::Result<()> {
    let (uri, certificate) = serve_tls(Router::new(), "other.test").await;
    let trusting = Client::builder().root_certificates(certificate).build()?;
    for (client, cause) in [
        (Client::new(), "UnknownIssuer"),
        (trusting, "not valid for name"),
    ] {
        let error = client.target(&uri).get().await.unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::Connect);
        assert!(format!("{error:?}").contains(cause), "{error:?}");
    }
    Ok(())
}

#[tokio::test]
async fn a_client_certificate_is_shown_to_a_server_that_asks() -> jaxrs::Result<()> {
    let identity = || {
        let pair = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        (pair.cert.pem(), pair.signing_key.serialize_pem())
    };
    let ((server, server_key), (own, own_key)) = (identity(), identity());
    let tls = Tls::from_pem(server.as_bytes(), server_key.as_bytes())?;
    tls.require_client_certificates(own.as_bytes())?;
    let (listener, address) = listen().await;
    let router = Router::new().fallback("welcome");
    tokio::spawn(jaxrs::serve(listener, router).tls(tls).into_future());

    let client = || {
        Client::builder()
            .base_uri(format!("https://{address}"))
            .root_certificates(&*server)
    };
    let known = client().client_certificate(&*own, &*own_key).build()?;
    assert_eq!(
        known.target("/").get().await?.read::<String>().await?,
        "welcome"
    );
    client().build()?.target("/").get().await.unwrap_err();

    for (chain, key, cause) in [
        (&*own, &*server_key, "the key does not belong to it"),
        (&own, "key.pem", "no unencrypted PRIVATE KEY section"),
        ("chain.pem", &own_key, "no CERTIFICATE section"),
    ] {
        let error = client().client_certificate(chain, key).build().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    Ok(())
}

#[test]
fn what_is_no_certificate_is_refused() {
    for pem in [
        "ca.pem",
        "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n",
    ] {
        let error = Client::builder()
            .root_certificates(pem)
            .build()
            .unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::Configuration);
    }
}

#[tokio::test]
async fn http_2_responses_that_go_unread_hold_up_no_other() -> jaxrs::Result<()> {
    let large = jaxrs::Bytes::from(vec![0; 3 << 20]);
    let address = serve_axum(Router::new().fallback(async move || large)).await;
    let target = at(address).http2_only(true).build()?.target("/");
    let mut unread = Vec::new();
    for _ in 0..8 {
        unread.push(target.get().await?);
    }
    assert_eq!(target.get().await?.read::<Vec<u8>>().await?.len(), 3 << 20);
    Ok(())
}

#[tokio::test]
async fn every_setting_may_be_as_great_as_its_type_allows() -> jaxrs::Result<()> {
    let forever = std::time::Duration::MAX;
    let events = async || ([("content-type", "text/event-stream")], "data: one\n\n");
    let client = at(serve_axum(Router::new().fallback(events)).await)
        .timeout(forever)
        .connect_timeout(forever)
        .pool_idle_timeout(forever)
        .retries(u32::MAX)
        .retry_delays(forever, forever)
        .entity_size_limit(u64::MAX)
        .build()?;
    let target = client.target("/").timeout(forever);
    assert_eq!(target.get().await?.read::<String>().await?, "data: one\n\n");

    let events = target.events().await?.reconnect_attempts(u32::MAX);
    let mut events = events.reconnect_delay(forever).idle_timeout(forever);
    assert_eq!(events.event().await?.unwrap().data(), "one");
    let reconnected = tokio::time::timeout(std::time::Duration::from_millis(50), events.event());
    assert!(reconnected.await.is_err());
    Ok(())
}
