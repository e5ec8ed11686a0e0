//! Requests through a forward proxy.

use std::net::SocketAddr;

use axum::Router;
use http::{HeaderMap, Version};
use jaxrs::client::{Client, ClientErrorKind};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::task::JoinHandle;

use crate::network::serve_tls;
use crate::support::{at, listen, read_head, serve_axum};

/// `ann:p@ss`.
const CREDENTIALS: &str = "proxy-authorization: Basic YW5uOnBAc3M=\r\n";

/// Gives one request `reply`, and then joins its connection to `origin`. Yields the request's head.
async fn serve_proxy(reply: &'static str, origin: SocketAddr) -> (String, JoinHandle<String>) {
    let (listener, address) = listen().await;
    let head = tokio::spawn(async move {
        let (mut socket, _) = listener.accept().await.unwrap();
        let head = read_head(&mut socket).await;
        socket.write_all(reply.as_bytes()).await.unwrap();
        let mut origin = TcpStream::connect(origin).await.unwrap();
        tokio::spawn(async move { tokio::io::copy_bidirectional(&mut socket, &mut origin).await });
        head
    });
    (format!("http://ann:p%40ss@{address}"), head)
}

fn origin() -> Router {
    let sees_credentials =
        async |headers: HeaderMap| headers.contains_key("proxy-authorization").to_string();
    Router::new().fallback(sees_credentials)
}

#[tokio::test]
async fn a_plain_request_is_handed_to_the_proxy() -> jaxrs::Result<()> {
    let origin = serve_axum(origin()).await;
    let (proxy, head) = serve_proxy("HTTP/1.1 204 No Content\r\n\r\n", origin).await;
    let response = at(origin)
        .proxy(proxy)
        .build()?
        .target("/a?b")
        .get()
        .await?;
    assert_eq!(response.status(), 204);
    let head = head.await?;
    assert!(
        head.starts_with(&format!("GET http://{origin}/a?b HTTP/1.1\r\n")),
        "{head}"
    );
    assert!(
        head.contains(&format!("host: {origin}\r\n")) && head.contains(CREDENTIALS),
        "{head}"
    );
    Ok(())
}

#[tokio::test]
async fn tls_and_http2_go_through_a_tunnel() -> jaxrs::Result<()> {
    let (secure, certificate) = serve_tls(origin(), "127.0.0.1").await;
    let plain = format!("http://{}/", serve_axum(origin()).await);
    for (uri, client) in [
        (secure, Client::builder().root_certificates(certificate)),
        (plain, Client::builder().http2_only(true)),
    ] {
        let origin = uri.split('/').nth(2).unwrap().parse()?;
        let (proxy, head) = serve_proxy("HTTP/1.1 200 OK\r\n\r\n", origin).await;
        let response = client.proxy(proxy).build()?.target(&uri).get().await?;
        assert_eq!(response.version(), Version::HTTP_2);
        assert!(!response.read::<bool>().await?);
        let head = head.await?;
        assert!(
            head.starts_with(&format!("CONNECT {origin} HTTP/1.1\r\n")),
            "{head}"
        );
        assert!(head.contains(CREDENTIALS), "{head}");
    }
    Ok(())
}

#[tokio::test]
async fn a_refused_tunnel_names_the_proxy_and_its_status() -> jaxrs::Result<()> {
    let origin = serve_axum(origin()).await;
    let (proxy, _) = serve_proxy("HTTP/1.1 407 No\r\ncontent-length: 0\r\n\r\n", origin).await;
    let client = at(origin).http2_only(true).proxy(&proxy).build()?;
    let error = client.target("/").get().await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Connect);
    let (text, address) = (format!("{error:?}"), proxy.rsplit('@').next().unwrap());
    assert!(
        text.contains(&format!("through the proxy http://{address}")),
        "{text}"
    );
    assert!(
        text.contains("407 Proxy Authentication Required") && !text.contains("ann:"),
        "{text}"
    );
    Ok(())
}

#[test]
fn a_proxy_that_cannot_be_used_is_refused_without_its_password() {
    for uri in [
        "",
        "socks5://ann:secret@127.0.0.1",
        "http://ann:secret@127.0.0.1:99999",
        "http://ann:secret@@127.0.0.1",
        "http://ann:1/secret@127.0.0.1",
        "http://ann:a secret@127.0.0.1",
    ] {
        let error = Client::builder().proxy(uri).build().unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::Configuration);
        assert!(!format!("{error:?}").contains("secret"), "{error:?}");
    }
}
