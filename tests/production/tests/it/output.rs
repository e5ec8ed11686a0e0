//! Every kind of streamed return value, and back-pressure.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use futures_util::{Stream, StreamExt, stream};
use jaxrs::Bytes;
use jaxrs::body::{StreamingOutput, WriteListener};
use jaxrs::prelude::*;
use tokio::io::{AsyncRead, AsyncWriteExt};

use crate::support::*;

const LENGTH: usize = 200_000;

fn pieces() -> std::vec::IntoIter<Bytes> {
    let pieces: Vec<_> = noise(LENGTH)
        .chunks(4999)
        .map(Bytes::copy_from_slice)
        .collect();
    pieces.into_iter()
}

struct Pieces(std::vec::IntoIter<Bytes>);

impl WriteListener for Pieces {
    fn on_ready(&mut self) -> Option<Bytes> {
        self.0.next()
    }
}

#[jaxrs::path("/")]
struct Downloads {
    #[inject]
    steps: Steps,
    #[inject]
    written: Arc<AtomicUsize>,
}

#[resource]
impl Downloads {
    #[get("write")]
    fn write(&self) -> StreamingOutput {
        StreamingOutput::new(
            |mut output| async move { Ok(output.write_all(&noise(LENGTH)).await?) },
        )
    }

    #[get("listener")]
    fn listener(&self) -> StreamingOutput {
        StreamingOutput::new(
            |output| async move { Ok(output.listen(&mut Pieces(pieces())).await?) },
        )
    }

    #[get("blocking")]
    fn blocking(&self) -> StreamingOutput {
        StreamingOutput::new(|output| async move {
            let mut output = output.into_blocking();
            let write = move || {
                pieces().try_for_each(|piece| output.write_all(&piece))?;
                output.flush()
            };
            Ok(tokio::task::spawn_blocking(write).await??)
        })
    }

    #[get("stream")]
    fn stream(&self) -> impl Stream<Item = Bytes> + use<> {
        stream::iter(pieces())
    }

    #[get("fallible")]
    async fn fallible(
        &self,
    ) -> io::Result<Response<impl Stream<Item = io::Result<Vec<u8>>> + use<>>> {
        Ok(Response::ok(stream::iter(
            pieces().map(|piece| Ok(piece.to_vec())),
        )))
    }

    #[get("reader")]
    fn reader(&self) -> impl AsyncRead + use<> {
        io::Cursor::new(noise(LENGTH))
    }

    #[get("feed")]
    #[produces("text/plain")]
    fn feed(&self) -> impl Stream<Item = &'static str> + use<> {
        let go_on = self.steps.go_on.clone();
        stream::iter(["now"]).chain(stream::once(async move {
            go_on.raised().await;
            "later"
        }))
    }

    #[get("late-failure")]
    fn late_failure(&self) -> impl Stream<Item = Result<String, HttpError>> + use<> {
        stream::once(async {
            tokio::task::yield_now().await;
            Err(HttpError::not_found("no such report"))
        })
    }

    #[get("while-ready")]
    fn while_ready(&self) -> StreamingOutput {
        let (steps, written) = (self.steps.clone(), self.written.clone());
        StreamingOutput::new(|mut output| async move {
            loop {
                if !output.is_ready() {
                    steps.started.raise();
                }
                output.send(vec![0; 1000]).await?;
                written.fetch_add(1000, SeqCst);
            }
        })
    }
}

fn app(steps: &Steps, written: &Arc<AtomicUsize>) -> Application {
    let builder = Application::builder()
        .bind(steps.clone())
        .bind(written.clone());
    builder.resource::<Downloads>().build().unwrap()
}

#[tokio::test]
async fn every_kind_of_stream_arrives_whole() {
    let server = Server::start(app(&Steps::default(), &Arc::default())).await;
    for protocol in PROTOCOLS {
        let mut client = server.connect(protocol).await;
        for path in [
            "/write",
            "/listener",
            "/blocking",
            "/stream",
            "/fallible",
            "/reader",
        ] {
            let reply = client.send(get(path)).await;
            assert_eq!(
                reply.header("content-type"),
                Some("application/octet-stream")
            );
            assert!(reply.body == noise(LENGTH), "{path} {protocol:?}");
        }
    }
}

#[tokio::test]
async fn a_stream_that_pauses_is_sent_as_far_as_it_goes() {
    let steps = Steps::default();
    let mut response = open(&app(&steps, &Arc::default()), get("/feed")).await;
    assert_eq!(response.chunk().await.unwrap().unwrap(), "now");
    steps.go_on.raise();
    assert_eq!(response.finish().await.unwrap().ok(), "later");
}

#[tokio::test]
async fn a_stream_that_fails_before_its_first_byte_gets_an_error_response() {
    let reply = call(
        &app(&Steps::default(), &Arc::default()),
        get("/late-failure"),
    )
    .await;
    assert_eq!(reply.problem(404)["detail"], "no such report");
}

#[tokio::test]
async fn a_writer_stays_a_window_ahead_of_its_reader() {
    let (steps, written) = (Steps::default(), Arc::default());
    let mut response = open(&app(&steps, &written), get("/while-ready")).await;
    assert!(
        steps.started.is_raised(),
        "the output never said that it is full"
    );
    let mut read = 0;
    while read < 1_000_000 {
        assert!(written.load(SeqCst) <= read + 34_000);
        read += response.chunk().await.unwrap().unwrap().len();
    }
}
