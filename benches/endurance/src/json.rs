//! 1 GiB of JSON values each way, between jaxrs's own client and server.

use std::io::Write;

use futures_util::{StreamExt, stream};
use jaxrs::Result;
use jaxrs::body::JsonStream;
use jaxrs::client::Client;
use serde::{Deserialize, Serialize};

use crate::app::Tally;
use crate::server::{Server, status};
use crate::stream::MOST_GROWTH;
use crate::{MIB, require};

/// The size of a row in JSON, including the comma or line break after it.
const ROW: usize = 256;
const ROWS: usize = 1024 * MIB / ROW;

#[derive(Deserialize, Serialize)]
pub struct Row {
    id: u64,
    text: String,
}

fn row(at: usize) -> Row {
    let id = 1_000_000_000 + at as u64;
    let text = "x".repeat(ROW - r#"{"id":1000000000,"text":""},"#.len());
    Row { id, text }
}

pub fn rows() -> JsonStream<Row> {
    JsonStream::new(stream::iter(0..ROWS).map(row))
}

fn add(tally: &mut Tally, row: &Row) -> Result<()> {
    let mut json = serde_json::to_vec(row)?;
    writeln!(json)?;
    tally.add(&json);
    Ok(())
}

/// Reads the rows slowly, and returns their length and checksum.
pub async fn tally(mut rows: JsonStream<Row>) -> Result<String> {
    let mut tally = Tally::default();
    while let Some(row) = rows.try_next().await? {
        add(&mut tally, &row)?;
        tally.dawdle().await;
    }
    Ok(tally.summary())
}

pub async fn run() -> Result<()> {
    let mut expected = Tally::default();
    (0..ROWS).try_for_each(|at| add(&mut expected, &row(at)))?;
    println!("Each transfer has {}.\n", expected.summary());
    println!(
        "| Transfer | Type | Server's growth (MiB) | Client's growth so far (MiB) |\n|---|---|---|---|"
    );
    let own_before = status(std::process::id(), "VmRSS:")?;
    for media_type in ["application/x-ndjson", "application/json"] {
        for transfer in ["Download", "Upload"] {
            let server = Server::start()?;
            let before = server.resident()?;
            let client = Client::builder().base_uri(format!("http://{}", server.address));
            let target = client.build()?.target("/rows");
            let arrived: String = if transfer == "Download" {
                tally(target.accept(media_type).get().await?.json_stream().await?).await?
            } else {
                target
                    .content_type(media_type)
                    .post(rows())
                    .await?
                    .read()
                    .await?
            };
            let growth = server.peak_resident()? - before;
            let own = (status(std::process::id(), "VmHWM:")? - own_before) / 1024.0;
            println!("| {transfer} | {media_type} | {growth:.1} | {own:.1} |");
            require(
                arrived == expected.summary(),
                format!("what arrived: {arrived}"),
            )?;
            require(
                growth.max(own) < MOST_GROWTH,
                "resident memory grew too much",
            )?;
            server.stop()?;
        }
    }
    Ok(())
}
