//! The application that every mode runs against.

use std::collections::HashMap;
use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use bytes::Bytes;
use flate2::Crc;
use jaxrs::MultiMap;
use jaxrs::body::{BodyInput, JsonStream, StreamingOutput};
use jaxrs::multipart::Multipart;
use jaxrs::prelude::*;
use jaxrs::provider::{AnySerde, Cbor, Gzip, Xml};
use jaxrs::sse::{Broadcaster, Event, EventStream};
use serde::{Deserialize, Serialize};

use crate::MIB;
use crate::json::{self, Row};

/// The message of the faults that the soak test causes on purpose.
pub const PLANTED: &str = "planted";

/// One MiB of data. An eighth of it is incompressible, so that buffering either before or after
/// gzip would show up in memory use.
pub static BLOCK: LazyLock<Bytes> = LazyLock::new(|| {
    let mut state = 1_u64;
    let byte = |at: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        if at % 8192 < 1024 {
            (state >> 56) as u8
        } else {
            0
        }
    };
    (0..MIB).map(byte).collect()
});

/// A body's length and checksum so far. It also slows its owner down, to play a slow peer.
#[derive(Default)]
pub struct Tally {
    crc: Crc,
    length: usize,
    paced: usize,
}

impl Tally {
    pub fn add(&mut self, data: &[u8]) {
        self.crc.update(data);
        self.length += data.len();
    }

    /// Waits two seconds after the first MiB, and a little after each later one.
    pub async fn dawdle(&mut self) {
        while self.paced < self.length / MIB {
            tokio::time::sleep(Duration::from_millis(if self.paced == 0 {
                2000
            } else {
                4
            }))
            .await;
            self.paced += 1;
        }
    }

    pub fn summary(&self) -> String {
        format!("{} bytes, CRC {:08x}", self.length, self.crc.sum())
    }
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Node {
    numbers: Vec<u32>,
    words: Vec<String>,
    table: HashMap<String, u32>,
    below: Option<Box<Node>>,
}

/// Reads JSON through a custom reader, such as a user would write.
#[provider]
#[consumes("application/x-own")]
struct OwnReader;

impl MessageBodyReader for OwnReader {
    type Entity = AnySerde;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<AnySerde> {
        let bytes = cx.input().bytes().await?;
        AnySerde::deserialize(
            cx.entity_type(),
            &mut serde_json::Deserializer::from_slice(&bytes),
        )
    }
}

#[jaxrs::path("/")]
struct Site {
    room: Broadcaster,
}

#[resource]
impl Site {
    #[get("download/{blocks}")]
    fn download(
        &self,
        #[path_param] blocks: usize,
        #[query_param(default = false)] fail: bool,
    ) -> StreamingOutput {
        StreamingOutput::new(move |mut output| async move {
            // Copy each piece, so that anything left in a queue shows up in memory use.
            for piece in (0..blocks).flat_map(|_| BLOCK.chunks(16 * 1024)) {
                output.send(piece.to_vec()).await?;
            }
            if fail { Err(PLANTED.into()) } else { Ok(()) }
        })
    }

    #[post("upload")]
    async fn upload(&self, mut input: BodyInput) -> io::Result<String> {
        tally(&mut input).await
    }

    #[post("upload-part")]
    async fn upload_part(&self, mut form: Multipart) -> jaxrs::Result<Option<String>> {
        match form.next_part().await? {
            Some(mut part) => Ok(Some(tally(part.input()).await?)),
            None => Ok(None),
        }
    }

    #[get("rows")]
    fn export(&self) -> JsonStream<Row> {
        json::rows()
    }

    #[post("rows")]
    #[body_limit(2 << 30)]
    async fn import(&self, rows: JsonStream<Row>) -> jaxrs::Result<String> {
        json::tally(rows).await
    }

    #[post("text")]
    fn text(&self, text: String) -> usize {
        text.len()
    }

    #[post("number")]
    fn number(&self, number: f64) -> f64 {
        number
    }

    #[post("node")]
    #[consumes(
        "application/json",
        "application/xml",
        "application/cbor",
        "application/x-own",
        "application/x-www-form-urlencoded"
    )]
    fn node(&self, node: Node) -> Node {
        node
    }

    #[post("map")]
    fn map(&self, form: MultiMap) -> usize {
        form.len()
    }

    #[post("fields")]
    #[consumes("application/x-www-form-urlencoded", "multipart/form-data")]
    fn fields(&self, #[form_param] a: Vec<String>) -> usize {
        a.len()
    }

    #[get("events")]
    fn events(&self) -> EventStream {
        self.room.subscribe(None)
    }

    #[post("events")]
    fn announce(&self, text: String) {
        self.room.broadcast(Event::text(text));
    }

    #[get("never")]
    async fn never(&self) {
        std::future::pending().await
    }

    #[get("error")]
    fn error(&self) -> jaxrs::Result<()> {
        Err(PLANTED.into())
    }

    #[get("panic")]
    fn panic(&self) {
        panic!("{PLANTED}");
    }

    #[path("levels")]
    fn levels(&self) -> Level {
        Level
    }
}

struct Level;

#[resource]
impl Level {
    #[get]
    #[produces("text/plain", "application/json")]
    fn show(
        &self,
        #[context] uri: &dyn UriInfo,
        #[matrix_param] m: Vec<String>,
        #[cookie_param] c: Vec<String>,
    ) -> usize {
        uri.query_parameters().len() + uri.path_segments().len() + m.len() + c.len()
    }

    #[path("{id}")]
    fn below(&self, #[path_param] id: u32) -> Option<Level> {
        (id > 0).then_some(Level)
    }
}

async fn tally(input: &mut BodyInput) -> io::Result<String> {
    let mut tally = Tally::default();
    while let Some(chunk) = input.chunk().await? {
        tally.add(&chunk);
        tally.dawdle().await;
    }
    Ok(tally.summary())
}

/// Builds the application with the default limits.
pub fn build() -> jaxrs::Result<Application> {
    let builder = Application::builder().resource::<Site>();
    Ok(builder
        .provider::<Gzip>()
        .provider::<Xml>()
        .provider::<Cbor>()
        .provider::<OwnReader>()
        .build()?)
}
