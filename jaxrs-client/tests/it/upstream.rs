//! A resource method that calls another service.

use jaxrs::client::{Client, ClientBuilder, ClientError, ClientRequest, ClientRequestFilter};
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use tokio::io::AsyncReadExt;

use crate::support::{User, at, serve_raw};

const CHUNKED_404: &[u8] = b"HTTP/1.1 404 Not Found\r\ncontent-type: application/problem+json\r\n\
    transfer-encoding: chunked\r\nconnection: close, x-hop\r\nx-hop: 1\r\nx-kept: 1\r\n\r\n\
    13\r\n{\"detail\":\"secret\"}\r\n0\r\n\r\n";

#[jaxrs::client]
trait Upstream {
    #[get]
    async fn user(&self) -> Result<Response<User>, ClientError>;
}

#[jaxrs::path("/")]
struct Gateway {
    #[inject]
    upstream: Client,
}

#[resource]
impl Gateway {
    #[get("typed")]
    async fn typed(&self) -> Result<User, ClientError> {
        self.upstream.target("/").get().await?.read().await
    }

    #[get("proxied")]
    async fn proxied(&self) -> Result<Response<User>, ClientError> {
        UpstreamClient::new(self.upstream.target("/")).user().await
    }

    #[get("streamed")]
    async fn streamed(&self) -> jaxrs::Result<usize> {
        let mut stream = self.upstream.target("/").get().await?.stream().await?;
        Ok(stream.read_to_end(&mut Vec::new()).await?)
    }

    #[get("forwarded")]
    async fn forwarded(&self) -> Result<Response, ClientError> {
        Ok(self.upstream.target("/").get().await?.into())
    }
}

fn gateway(upstream: ClientBuilder) -> Client {
    let app = Application::builder().bind(upstream.build().unwrap());
    Client::in_memory(app.resource::<Gateway>().build().unwrap())
}

async fn assert_is_500(upstream: ClientBuilder, paths: &[&str]) {
    let gateway = gateway(upstream);
    for path in paths {
        let response = gateway.target(path).get().await.unwrap();
        assert!(!response.headers().contains_key("x-kept"));
        let problem: Problem = response.any_status().read().await.unwrap();
        assert_eq!(
            problem,
            Problem::new(StatusCode::INTERNAL_SERVER_ERROR),
            "{path}"
        );
    }
}

#[tokio::test]
async fn a_propagated_refusal_is_a_500() {
    assert_is_500(
        at(serve_raw(CHUNKED_404).await),
        &["/typed", "/proxied", "/streamed"],
    )
    .await;
}

/// The readers are a server's too, where these would be a 400, a 413 and a 415.
#[tokio::test]
async fn a_propagated_reading_error_is_a_500() {
    let json = serve_raw(b"HTTP/1.1 200 OK\r\ncontent-type: application/json\r\n\r\n[1, 2]").await;
    assert_is_500(at(json), &["/typed"]).await;
    assert_is_500(at(json).entity_size_limit(2), &["/typed"]).await;
    let html = serve_raw(b"HTTP/1.1 200 OK\r\ncontent-type: text/html\r\n\r\n<p>").await;
    assert_is_500(at(html), &["/typed"]).await;
    let short = serve_raw(b"HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\n1").await;
    assert_is_500(at(short), &["/streamed"]).await;
    let junk = serve_raw(b"HTTP/1.1 200 OK\r\ncontent-encoding: gzip\r\n\r\nnot compressed").await;
    assert_is_500(at(junk).provider::<Gzip>(), &["/streamed"]).await;
}

#[tokio::test]
async fn an_http_error_from_a_filter_is_a_500() {
    struct Refuse;

    impl ClientRequestFilter for Refuse {
        async fn filter(&self, _: &mut ClientRequest) -> jaxrs::Result<()> {
            Err(std::io::Error::other(HttpError::not_found("no token")).into())
        }
    }

    let upstream = at(serve_raw(CHUNKED_404).await).request_filter(Refuse);
    assert_is_500(upstream, &["/typed", "/forwarded"]).await;
}

#[tokio::test]
async fn deliberate_forwarding_drops_the_connections_headers() -> jaxrs::Result<()> {
    let gateway = gateway(at(serve_raw(CHUNKED_404).await));
    let response = gateway.target("/forwarded").get().await?;
    assert_eq!(response.status(), StatusCode::NOT_FOUND);
    assert_eq!(response.headers()["x-kept"], "1");
    for name in ["transfer-encoding", "connection", "x-hop"] {
        assert!(!response.headers().contains_key(name), "{name}");
    }
    assert_eq!(
        response.any_status().read::<String>().await?,
        r#"{"detail":"secret"}"#
    );
    Ok(())
}

#[tokio::test]
async fn a_forwarded_entity_is_framed_anew() -> jaxrs::Result<()> {
    let reply = b"HTTP/1.1 200 OK\r\ncontent-type: application/json\r\nconnection: close\r\n\
        content-length: 24\r\nx-kept: 1\r\n\r\n{ \"id\": 1, \"name\": \"a\" }";
    let gateway = gateway(at(serve_raw(reply).await));
    let response = gateway.target("/proxied").get().await?;
    assert_eq!(response.headers()["x-kept"], "1");
    assert_eq!(response.headers()["content-length"], "19");
    assert!(!response.headers().contains_key("connection"));
    assert_eq!(response.read::<String>().await?, r#"{"id":1,"name":"a"}"#);
    Ok(())
}
