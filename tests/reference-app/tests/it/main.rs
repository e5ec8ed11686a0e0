//! Replays the conformance cases over loopback, on each way of serving the application.

mod case;
mod compare;
mod short_cuts;

use std::net::SocketAddr;

use axum::Router;
use http_body_util::BodyExt;
use hyper::client::conn::{http1, http2};
use hyper_util::rt::{TokioExecutor, TokioIo};
use jaxrs::Bytes;
use jaxrs::http::{Response, Version};
use jaxrs::prelude::*;
use jaxrs::server::Servable;
use tokio::net::{TcpListener, TcpStream};

use self::case::Case;

/// The cases whose paths, as sent, match no template. When the application is at the root of an
/// axum router, the host's fallback gets them.
const THE_HOSTS: [&str; 6] = [
    "matching/escaped-unreserved",
    "filters/unmatched-request",
    "filters/abort-on-unknown-path",
    "filters/rewrite-uri",
    "filters/rewritten-uri-is-visible",
    "mappers/framework-404-mapped",
];

async fn send(
    address: SocketAddr,
    case: &Case,
    version: Version,
) -> jaxrs::Result<Response<Bytes>> {
    let socket = TcpStream::connect(address).await?;
    socket.set_nodelay(true)?;
    let (socket, request) = (TokioIo::new(socket), case.request(version)?);
    let response = if version == Version::HTTP_2 {
        let (mut sender, connection) = http2::handshake(TokioExecutor::new(), socket).await?;
        tokio::spawn(connection);
        sender.send_request(request).await?
    } else {
        let (mut sender, connection) = http1::handshake(socket).await?;
        tokio::spawn(connection);
        sender.send_request(request).await?
    };
    let (head, body) = response.into_parts();
    Ok(Response::from_parts(head, body.collect().await?.to_bytes()))
}

/// Serves until the test ends.
async fn start<M>(served: impl Servable<M>) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(jaxrs::serve(listener, served).into_future());
    address
}

async fn replay<M>(served: impl Servable<M>, version: Version, skipped: &[&str]) {
    let address = start(served).await;
    let cases = Case::all();
    assert_eq!(cases.len(), 331 + 110);
    let mut failures = Vec::new();
    for case in cases
        .iter()
        .filter(|case| !skipped.contains(&case.id.as_str()))
    {
        let differences = match send(address, case, version).await {
            Ok(response) => compare::differences(&case.expect, &response),
            Err(error) => vec![format!("no complete response: {error:?}")],
        };
        failures.extend(
            differences
                .iter()
                .map(|difference| format!("{}: {difference}", case.id)),
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn app() -> Application {
    reference_app::builder().build().unwrap()
}

#[tokio::test]
async fn every_case_passes_over_http_1() {
    replay(app(), Version::HTTP_11, &[]).await;
}

#[tokio::test]
async fn every_case_passes_over_http_2() {
    replay(app(), Version::HTTP_2, &[]).await;
}

#[tokio::test]
async fn every_case_passes_as_a_tower_service() {
    replay(app().into_service(), Version::HTTP_11, &[]).await;
}

#[tokio::test]
async fn every_case_with_the_shape_of_a_route_passes_at_the_root_of_an_axum_router() {
    let router: Router = Router::new().mount("/", app());
    replay(router, Version::HTTP_11, &THE_HOSTS).await;
}
