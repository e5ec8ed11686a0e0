//! 1 GiB each way, to a receiver that is slower than the sender.

use std::io::Write;
use std::iter::repeat_n;

use bytes::Bytes;
use http_body_util::BodyExt;
use jaxrs::Result;

use crate::app::{BLOCK, Tally};
use crate::client::*;
use crate::require;
use crate::server::Server;

const BLOCKS: usize = 1024;
pub const MOST_GROWTH: f64 = 16.0;

#[derive(Clone, Copy, Debug)]
enum Transfer {
    Download,
    GzipDownload,
    Upload,
    GzipUpload,
    MultipartUpload,
}

pub async fn run() -> Result<()> {
    use Transfer::*;

    println!(
        "| Transfer | Protocol | Resident before (MiB) | Growth to the peak (MiB) |\n|---|---|---|---|"
    );
    for transfer in [Download, GzipDownload, Upload, GzipUpload, MultipartUpload] {
        // The framing of a part counts towards the limit of 1 GiB.
        let blocks = BLOCKS - usize::from(matches!(transfer, MultipartUpload));
        let mut expected = Tally::default();
        (0..blocks).for_each(|_| expected.add(&BLOCK));
        for protocol in [Protocol::Http1, Protocol::Http2] {
            let server = Server::start()?;
            let before = server.resident()?;
            let mut client = Client::connect(server.address, protocol).await?;
            let arrived = transfer.run(&mut client, blocks).await?;
            let growth = server.peak_resident()? - before;
            println!("| {transfer:?} | {protocol:?} | {before:.1} | {growth:.1} |");
            require(
                arrived == expected.summary(),
                format!("what arrived: {arrived}"),
            )?;
            require(growth < MOST_GROWTH, "resident memory grew too much")?;
            server.stop()?;
        }
    }
    Ok(())
}

impl Transfer {
    /// The receiver's summary of what it got.
    async fn run(self, client: &mut Client, blocks: usize) -> Result<String> {
        let body =
            |pieces: Vec<Bytes>| streamed(futures_util::stream::iter(pieces.into_iter().map(Ok)));
        let upload = |block: Bytes| {
            post(
                "/upload",
                "application/octet-stream",
                body(vec![block; blocks]),
            )
        };
        let request = match self {
            Self::Download => return download(client, blocks, "identity").await,
            Self::GzipDownload => return download(client, blocks, "gzip").await,
            Self::Upload => upload(BLOCK.clone()),
            Self::GzipUpload => with(upload(gzip(&BLOCK)), "content-encoding", "gzip"),
            Self::MultipartUpload => {
                let pieces = [PART_HEAD.into()]
                    .into_iter()
                    .chain(repeat_n(BLOCK.clone(), blocks));
                post(
                    "/upload-part",
                    MULTIPART,
                    body(
                        pieces
                            .chain(["\r\n".into(), LAST_BOUNDARY.into()])
                            .collect(),
                    ),
                )
            }
        };
        let summary = client.send(request).await?.collect().await?.to_bytes();
        Ok(String::from_utf8(summary.into())?)
    }
}

async fn download(client: &mut Client, blocks: usize, coding: &str) -> Result<String> {
    let request = with(
        get(&format!("/download/{blocks}")),
        "accept-encoding",
        coding,
    );
    let mut body = client.send(request).await?.into_body();
    let (mut tally, mut decoder) = (Tally::default(), flate2::write::GzDecoder::new(Vec::new()));
    while let Some(frame) = body.frame().await {
        let data = frame?.into_data().unwrap_or_default();
        if coding == "gzip" {
            decoder.write_all(&data)?;
            decoder.flush()?;
            tally.add(decoder.get_ref());
            decoder.get_mut().clear();
        } else {
            tally.add(&data);
        }
        tally.dawdle().await;
    }
    Ok(tally.summary())
}
