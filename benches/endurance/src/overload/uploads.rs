//! The cases in which bodies take memory or time.

use std::net::SocketAddr;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use bytes::Bytes;
use futures_util::future::try_join_all;
use jaxrs::Result;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use super::probe::Probe;
use super::{Findings, announce, connect};
use crate::client::{gzip, post, with};
use crate::server::Server;
use crate::{MIB, require};

const CLIENTS: usize = 200;
const JSON: &str = "application/json";

/// 9 MiB of JSON, in orders of 1 KiB.
static ORDERS: LazyLock<Bytes> = LazyLock::new(|| {
    let order = format!(r#"{{"note":"{}"}}"#, "a".repeat(1012));
    format!("[{}]", vec![order; 9 * 1024].join(",")).into()
});

/// Whether the upload was served. The only other answer allowed is a 503 with Retry-After.
async fn upload(address: SocketAddr, millis: u64) -> Result<bool> {
    let mut stream = announce(address, &format!("/orders/{millis}"), ORDERS.len()).await?;
    let (reader, mut writer) = stream.split();
    // Like curl, read the answer even if the server has stopped taking the body.
    let sending = async {
        let _ = writer.write_all(&ORDERS).await;
        std::future::pending().await
    };
    let reading = async {
        let (mut reader, mut head) = (BufReader::new(reader), String::new());
        while !head.ends_with("\r\n\r\n") && reader.read_line(&mut head).await? > 0 {}
        std::io::Result::Ok(head)
    };
    let head = tokio::select! { head = reading => head?, never = sending => never };
    let is_served = head.starts_with("HTTP/1.1 200");
    let is_refusal = head.starts_with("HTTP/1.1 503") && head.contains("retry-after:");
    require(is_served || is_refusal, format!("an upload got {head:?}"))?;
    Ok(is_served)
}

/// All clients upload at once, to a method that takes `millis`.
pub async fn burst(server: Server, millis: u64) -> Result<Findings> {
    let (address, mut found) = (server.address, Findings::default());
    let descriptors = server.descriptors()?;
    found.note("GET before, ms", Probe::sample(address).await?);

    let (probe, began) = (Probe::start(address)?, Instant::now());
    let answers = try_join_all((0..CLIENTS).map(|_| upload(address, millis))).await?;
    let (time, latency) = (began.elapsed(), probe.finish()?);
    let served = answers.iter().filter(|is_served| **is_served).count();
    let peak = server.peak_resident()?;
    found.bound("peak, MiB", peak.round(), peak < 512.0);
    let counts = format!("{served} / {}", CLIENTS - served);
    found.bound(
        "served / 503",
        counts,
        served == CLIENTS || time.as_secs() >= 30,
    );
    found.note("seconds", format!("{:.1}", time.as_secs_f64()));
    found.note("GET meanwhile, ms", latency);

    found.note("GET afterwards, ms", Probe::sample(address).await?);
    found.note("resident afterwards, MiB", server.resident()?.round());
    let leaked = server.descriptors()?.saturating_sub(descriptors + 1);
    found.bound("descriptors left over", leaked, leaked == 0);
    let again = try_join_all((0..10).map(|_| upload(address, 0))).await?;
    let again = again.iter().filter(|is_served| **is_served).count();
    found.bound("of 10 later uploads, served", again, again == 10);
    let lines = server.into_log()?.len();
    found.bound(
        "log lines",
        lines,
        (lines > 0) == (served < CLIENTS) && lines < 5,
    );
    Ok(found)
}

/// Each client announces 9 MiB, sends 1 MiB, and then sends 1 KiB a second. One further client is
/// fast.
pub async fn slow_senders(server: Server) -> Result<Findings> {
    let (address, mut found) = (server.address, Findings::default());
    let mut senders = JoinSet::<Result<()>>::new();
    for _ in 0..CLIENTS {
        let mut stream = announce(address, "/bytes", 9 * MIB).await?;
        senders.spawn(async move {
            stream.write_all(&ORDERS[..MIB]).await?;
            loop {
                sleep(Duration::from_secs(1)).await;
                stream.write_all(&ORDERS[..1024]).await?;
            }
        });
    }
    for (name, pause) in [
        ("a fast upload right behind them, s", 1),
        ("another 10 s later, s", 10),
    ] {
        sleep(Duration::from_secs(pause)).await;
        let began = Instant::now();
        let is_served = upload(address, 0).await?;
        found.bound(
            name,
            format!("{:.1}", began.elapsed().as_secs_f64()),
            is_served,
        );
    }
    found.note("peak, MiB", server.peak_resident()?.round());
    Ok(found)
}

/// One byte every five seconds, for at most a minute.
pub async fn trickle(server: Server) -> Result<Findings> {
    let mut stream = announce(server.address, "/bytes", 1000).await?;
    let (began, mut status_line, mut found) = (Instant::now(), [0; 12], Findings::default());
    for _ in 0..12 {
        stream.write_all(b" ").await?;
        if timeout(Duration::from_secs(5), stream.readable())
            .await
            .is_ok()
        {
            stream.read_exact(&mut status_line).await?;
            break;
        }
    }
    let is_refused = status_line.ends_with(b"408");
    let fate = if is_refused { "408" } else { "no 408" };
    found.bound(
        "answer",
        format!("{fate} after {} s", began.elapsed().as_secs()),
        is_refused,
    );
    Ok(found)
}

/// Measures the memory that parsing 10 MB of small objects takes, which no limit on bytes can see.
pub async fn parsing(server: Server) -> Result<Findings> {
    let body = gzip(format!("[{}]", vec![r#"{"a":1}"#; 1_250_000].join(",")).as_bytes());
    let mut found = Findings::default();
    found.note("sent, kB", body.len() / 1000);
    let request = with(
        post("/value", JSON, body.into()),
        "content-encoding",
        "gzip",
    );
    connect(server.address).await?.text(request).await?;
    found.note("peak, MiB", server.peak_resident()?.round());
    Ok(found)
}
