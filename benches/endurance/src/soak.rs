//! A million mixed requests, among them faults, aborted uploads and disconnects.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use bytes::Bytes;
use futures_util::future::try_join_all;
use futures_util::{StreamExt, stream};
use http::Request;
use http_body_util::BodyExt;
use jaxrs::Result;
use jaxrs::body::Body;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};

use crate::app::BLOCK;
use crate::client::*;
use crate::require;
use crate::server::Server;

const ROUNDS: usize = 10;
const CLIENTS: usize = 10;
const REQUESTS_EACH: usize = 10_000;

/// The most that memory may grow after the second round, in MiB. That is about five bytes per
/// request.
const MOST_GROWTH: f64 = 4.0;

pub async fn run() -> Result<()> {
    let server = Server::start()?;
    // Once the server has answered a request, it has opened all the descriptors that it needs for
    // itself.
    Client::connect(server.address, Protocol::Http1)
        .await?
        .send(get("/levels"))
        .await?;
    sleep(Duration::from_secs(1)).await;
    let (descriptors, mut resident) = (server.descriptors()?, Vec::new());

    println!("| Requests | Resident (MiB) | Descriptors |\n|---|---|---|");
    println!("| 0 | {:.1} | {descriptors} |", server.resident()?);
    for round in 1..=ROUNDS {
        let protocols = [Protocol::Http1, Protocol::Http2]
            .into_iter()
            .cycle()
            .take(CLIENTS);
        let clients = try_join_all(protocols.map(|protocol| keep_asking(server.address, protocol)));
        timeout(Duration::from_secs(600), clients).await??;
        sleep(Duration::from_secs(1)).await;

        resident.push(server.resident()?);
        println!(
            "| {} | {:.1} | {} |",
            round * CLIENTS * REQUESTS_EACH,
            server.resident()?,
            server.descriptors()?
        );
        require(server.descriptors()? == descriptors, "descriptors leak")?;
    }
    require(
        resident[ROUNDS - 1] - resident[1] < MOST_GROWTH,
        "memory leaks",
    )?;
    server.stop()
}

async fn keep_asking(address: SocketAddr, protocol: Protocol) -> Result<()> {
    let mut client = Client::connect(address, protocol).await?;
    for number in 0..REQUESTS_EACH {
        if number % 100 == 99 {
            break_off(address, protocol, number / 100).await?;
            continue;
        }
        let (request, expected) = ordinary(number);
        let target = request.uri().clone();
        let response = client.send(request).await?;
        let status = response.status();
        response.collect().await?;
        if status != expected {
            return Err(format!("{target} got {status}, not {expected}").into());
        }
    }
    Ok(())
}

/// A request, and the status that it must get.
fn ordinary(number: usize) -> (Request<Body>, u16) {
    let text = |text: String| Body::from(Bytes::from(text));
    let json = || {
        text(format!(
            r#"{{"numbers":[{number}],"table":{{"k{number}":1}}}}"#
        ))
    };
    match number % 100 {
        0 => (get("/error"), 500),
        1 => (get("/panic"), 500),
        2 => (
            with(
                post("/node", "application/json", json()),
                "accept-encoding",
                "gzip",
            ),
            200,
        ),
        3 => (
            with(
                post("/text", "text/plain", gzip(b"text").into()),
                "content-encoding",
                "gzip",
            ),
            200,
        ),
        4..6 => (
            post(
                "/upload",
                "application/octet-stream",
                BLOCK.slice(..50_000).into(),
            ),
            200,
        ),
        6..10 => (
            post(
                "/fields",
                MULTIPART,
                text(format!("{PART_HEAD}{number}\r\n{LAST_BOUNDARY}")),
            ),
            200,
        ),
        10..15 => (post("/events", "text/plain", text(number.to_string())), 204),
        15..20 => (
            post("/node", "application/json", text("[".repeat(200))),
            400,
        ),
        20..25 => (get(&format!("/nothing/{number}")), 404),
        25..30 => (
            post(
                "/node",
                "application/xml",
                text(format!("<a><numbers>{number}</numbers></a>")),
            ),
            200,
        ),
        30..40 => (post("/fields", FORM, text(format!("a={number}"))), 200),
        40..60 => (post("/node", "application/json", json()), 200),
        _ => (get(&format!("/levels/{number};m=1/2?k{number}=1")), 200),
    }
}

/// Runs an exchange that is broken off in some way, on its own connection.
async fn break_off(address: SocketAddr, protocol: Protocol, turn: usize) -> Result<()> {
    let connect = || Client::connect(address, protocol);
    let aborted = |start: Bytes| {
        let abort = async {
            sleep(Duration::from_millis(1)).await;
            Err(io::Error::other("aborted"))
        };
        streamed(stream::iter([Ok(start)]).chain(stream::once(abort)))
    };
    let request = match turn % 7 {
        0 => post(
            "/upload",
            "application/octet-stream",
            aborted(BLOCK.slice(..50_000)),
        ),
        1 => post("/upload-part", MULTIPART, aborted(PART_HEAD.into())),
        2 => get("/download/1?fail=true"),
        leaving => {
            match leaving {
                3 => drop(connect().await?.send(get("/download/1024")).await?),
                4 => drop(connect().await?.send(get("/events")).await?),
                5 => drop(
                    timeout(
                        Duration::from_millis(2),
                        connect().await?.send(get("/never")),
                    )
                    .await,
                ),
                _ => {
                    TcpStream::connect(address)
                        .await?
                        .write_all(b"GET /levels HTTP/1.1\r\nHo")
                        .await?
                }
            }
            return Ok(());
        }
    };
    let mut client = connect().await?;
    let is_whole = match client.send(request).await {
        Ok(response) => response.status().is_success() && response.collect().await.is_ok(),
        Err(_) => false,
    };
    require(!is_whole, "a broken exchange looked like a success")
}
