//! The cases with many threads or many connections.

use std::time::Duration;

use bytes::Bytes;
use futures_util::future::try_join_all;
use jaxrs::Result;
use tokio::time::{sleep, timeout};

use super::probe::Probe;
use super::{Findings, announce, connect};
use crate::client::{get, post};
use crate::server::Server;

pub const CAP: usize = 8;

/// 1,500 clients call a method that blocks for three seconds, and hang up after one second.
pub async fn blocking(server: Server) -> Result<Findings> {
    const CALLS: usize = 1500;
    let (address, mut found) = (server.address, Findings::default());
    let clients = try_join_all((0..CALLS).map(|_| announce(address, "/report", 0))).await?;
    found.note("GET meanwhile, ms", Probe::sample(address).await?);
    let threads = server.threads()?;
    found.bound("threads", threads, threads < 210.0);
    drop(clients);

    // Long enough for 512 threads to begin every call.
    sleep(Duration::from_secs(9)).await;
    let mut client = connect(address).await?;
    let begun: usize = client.text(get("/report")).await?.parse()?;
    found.bound("calls run", begun, begun < CALLS / 3);
    let later = client.send(post("/report", "text/plain", Bytes::new().into()));
    let status = later.await?.status();
    found.bound("a later call", status.as_u16(), status.is_success());
    Ok(found)
}

/// 500 connections each upload 1 MB, one after the other, and stay open.
pub async fn idle(server: Server) -> Result<Findings> {
    const CONNECTIONS: usize = 500;
    let (before, body) = (server.resident()?, Bytes::from(vec![0; 1_000_000]));
    let mut clients = Vec::new();
    for _ in 0..CONNECTIONS {
        let mut client = connect(server.address).await?;
        client
            .text(post("/bytes", "text/plain", body.clone().into()))
            .await?;
        clients.push(client);
    }
    sleep(Duration::from_secs(1)).await;
    let each = (server.resident()? - before) * 1024.0 / CONNECTIONS as f64;
    let mut found = Findings::default();
    found.bound("resident for each, KiB", each.round(), each < 100.0);
    for client in &mut clients {
        client.text(get("/ping")).await?;
    }
    Ok(found)
}

/// Connects one client more than the cap allows. It should be served when another leaves.
pub async fn cap(server: Server) -> Result<Findings> {
    let mut clients = try_join_all((0..CAP).map(|_| connect(server.address))).await?;
    let (mut late, mut found) = (connect(server.address).await?, Findings::default());
    let mut ping = Box::pin(late.text(get("/ping")));
    let waits = timeout(Duration::from_secs(1), &mut ping).await.is_err();
    clients.pop();
    let is_served = timeout(Duration::from_secs(10), ping).await?? == "pong";
    found.bound(
        "waits, then is served",
        waits && is_served,
        waits && is_served,
    );
    let lines = server.into_log()?.len();
    found.bound("log lines", lines, lines == 1);
    Ok(found)
}
