//! Reading a body as it arrives: async, without waiting, by listener and blocking.

use std::io::{self, ErrorKind, Read};

use futures_util::TryStreamExt;
use jaxrs::Bytes;
use jaxrs::body::{BodyInput, ReadListener};
use jaxrs::prelude::*;
use tokio::io::{AsyncBufReadExt, AsyncReadExt};
use tokio::sync::mpsc::UnboundedSender;

use crate::support::*;

const OCTETS: &str = "application/octet-stream";

#[jaxrs::path("/")]
struct Uploads;

#[resource]
impl Uploads {
    #[post("read")]
    async fn read(&self, mut input: BodyInput) -> io::Result<Vec<u8>> {
        let mut all = Vec::new();
        input.read_to_end(&mut all).await?;
        Ok(all)
    }

    #[post("stream")]
    async fn stream(&self, input: BodyInput) -> io::Result<Vec<u8>> {
        Ok(input.try_collect::<Vec<_>>().await?.concat())
    }

    #[post("blocking")]
    #[blocking]
    fn blocking(&self, input: BodyInput) -> io::Result<Vec<u8>> {
        let mut all = Vec::new();
        input.into_blocking().read_to_end(&mut all)?;
        Ok(all)
    }

    #[post("echo")]
    fn echo(&self, input: BodyInput) -> BodyInput {
        input
    }

    #[post("first-line")]
    async fn first_line(&self, input: BodyInput) -> io::Result<Option<String>> {
        input.lines().next_line().await
    }
}

fn app() -> Application {
    Application::builder()
        .resource::<Uploads>()
        .build()
        .unwrap()
}

fn fed_input() -> (UnboundedSender<io::Result<Bytes>>, BodyInput) {
    let (sender, request) = post("/", OCTETS).fed();
    (sender, request.0.into_body().into())
}

#[tokio::test]
async fn every_way_of_reading_gets_every_byte() {
    let (server, data) = (Server::start(app()).await, noise(300_000));
    for protocol in PROTOCOLS {
        for path in ["/read", "/stream", "/blocking", "/echo"] {
            let reply = server
                .send(protocol, post(path, OCTETS).in_pieces(data.clone(), 7001))
                .await;
            assert!(reply.body == data, "{path} {protocol:?}");
        }
    }
}

#[tokio::test]
async fn a_body_that_breaks_off_is_a_400_for_every_way_of_reading() {
    for path in ["/read", "/stream", "/blocking", "/echo"] {
        let (sender, request) = post(path, OCTETS).fed();
        sender.send(Ok("a start".into())).unwrap();
        sender.send(Err(io::Error::other("cut"))).unwrap();
        let problem = call(&app(), request).await.problem(400);
        assert_eq!(problem["detail"], "the body could not be read: cut");
    }
}

#[tokio::test]
async fn a_method_answers_before_the_body_has_ended() {
    let server = Server::start(app()).await;
    for protocol in PROTOCOLS {
        let (sender, request) = post("/first-line", "text/plain").fed();
        sender.send(Ok("one\ntw".into())).unwrap();
        assert_eq!(server.send(protocol, request).await.ok(), "one");
    }
}

#[tokio::test]
async fn an_echo_runs_both_ways_at_once() {
    let server = Server::start(app()).await;
    for protocol in PROTOCOLS {
        let (sender, request) = post("/echo", OCTETS).fed();
        sender.send(Ok("ping".into())).unwrap();
        let mut client = server.connect(protocol).await;
        let mut response = client.open(request).await.unwrap();
        assert_eq!(response.text_through("ping").await, "ping");
        sender.send(Ok("pong".into())).unwrap();
        drop(sender);
        assert_eq!(response.finish().await.unwrap().ok(), "pong");
    }
}

#[tokio::test]
async fn reading_without_waiting_tells_nothing_yet_from_the_end() {
    let ((sender, mut input), mut buffer) = (fed_input(), [0; 3]);
    assert_eq!((input.is_ready(), input.available()), (false, 0));
    assert_eq!(
        input.try_read(&mut buffer).unwrap_err().kind(),
        ErrorKind::WouldBlock
    );

    sender.send(Ok("".into())).unwrap();
    assert!(!input.is_ready(), "an empty piece is not the end");

    sender.send(Ok("abcde".into())).unwrap();
    assert_eq!((input.is_ready(), input.available()), (true, 5));
    assert_eq!((input.try_read(&mut buffer).unwrap(), &buffer), (3, b"abc"));
    assert_eq!(input.available(), 2);
    assert_eq!(input.chunk().await.unwrap().unwrap(), "de");
    assert!(!input.is_ready());

    drop(sender);
    assert_eq!((input.is_ready(), input.available()), (true, 0));
    assert_eq!(input.try_read(&mut buffer).unwrap(), 0);
}

#[tokio::test]
async fn a_look_without_waiting_loses_no_wake_up() {
    let (sender, mut input) = fed_input();
    assert!(!input.is_ready());
    let reader = tokio::spawn(async move { input.chunk().await });
    tokio::task::yield_now().await;
    sender.send(Ok("late".into())).unwrap();
    assert_eq!(soon(reader).await.unwrap().unwrap().unwrap(), "late");
}

#[tokio::test]
async fn a_broken_body_never_reads_as_ended() {
    let (sender, mut input) = fed_input();
    sender.send(Err(io::Error::other("cut"))).unwrap();
    drop(sender);
    assert!(input.is_ready());
    assert!(input.try_read(&mut [0]).is_err());
    assert!(input.chunk().await.is_err());
    assert!(input.bytes().await.is_err());
}

#[derive(Default)]
struct Calls(Vec<String>);

impl ReadListener for Calls {
    fn on_data(&mut self, data: Bytes) {
        self.0.push(String::from_utf8_lossy(&data).into_owned());
    }

    fn on_end(&mut self) {
        self.0.push("end".into());
    }

    fn on_error(&mut self, _: &io::Error) {
        self.0.push("error".into());
    }
}

#[tokio::test]
async fn a_listener_hears_the_data_and_then_the_end_or_the_error() {
    for (last, expected) in [
        (Ok("b".into()), &["a", "b", "end"][..]),
        (Err(io::Error::other("cut")), &["a", "error"]),
    ] {
        let ((sender, input), mut calls, is_ok) = (fed_input(), Calls::default(), last.is_ok());
        sender.send(Ok("a".into())).unwrap();
        sender.send(last).unwrap();
        drop(sender);
        assert_eq!(input.listen(&mut calls).await.is_ok(), is_ok);
        assert_eq!(calls.0, expected);
    }
}

#[tokio::test]
async fn a_reader_that_is_always_ready_lets_other_tasks_run() {
    let other = tokio::spawn(async {});
    let mut input = BodyInput::from_reader(tokio::io::repeat(0).take(16 << 20));
    while input.chunk().await.unwrap().is_some() {}
    assert!(other.is_finished());
}
