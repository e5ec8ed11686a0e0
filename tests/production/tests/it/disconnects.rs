//! When a client hangs up, the work for its request stops, and that does not count as a server
//! fault.

use std::io::{self, ErrorKind, Write};
use std::sync::Arc;

use futures_util::{Stream, stream};
use jaxrs::Bytes;
use jaxrs::body::{StreamingOutput, WriteListener};
use jaxrs::prelude::*;
use jaxrs::sse::{Event, EventStream};

use crate::support::*;

struct Endless(Flag);

impl WriteListener for Endless {
    fn on_ready(&mut self) -> Option<Bytes> {
        Some(vec![0; 1000].into())
    }

    fn on_error(&mut self, error: &io::Error) {
        assert_eq!(error.kind(), ErrorKind::BrokenPipe);
        self.0.raise();
    }
}

#[jaxrs::path("/")]
struct Work {
    #[inject]
    steps: Steps,
}

#[resource]
impl Work {
    #[get("method")]
    async fn method(&self) {
        let _cleanup = self.steps.ended.raise_on_drop();
        self.steps.started.raise();
        std::future::pending::<()>().await;
    }

    #[get("blocking-method")]
    #[blocking]
    fn blocking_method(self: Arc<Self>) {
        self.steps.started.raise();
        tokio::runtime::Handle::current().block_on(self.steps.go_on.raised());
        self.steps.ended.raise();
    }

    #[get("stream")]
    fn stream(&self) -> impl Stream<Item = Vec<u8>> + use<> {
        let cleanup = self.steps.ended.raise_on_drop();
        stream::repeat_with(move || {
            let _held = &cleanup;
            vec![0; 1000]
        })
    }

    #[get("idle")]
    fn idle(&self) -> StreamingOutput {
        let cleanup = self.steps.ended.raise_on_drop();
        StreamingOutput::new(|mut output| async move {
            let _cleanup = cleanup;
            output.commit().await?;
            std::future::pending().await
        })
    }

    #[get("thread")]
    fn thread(&self) -> StreamingOutput {
        let ended = self.steps.ended.clone();
        StreamingOutput::new(|output| async move {
            let mut output = output.into_blocking();
            let write = move || {
                while output.write_all(&[0; 1000]).is_ok() {}
                ended.raise();
            };
            Ok(tokio::task::spawn_blocking(write).await?)
        })
    }

    #[get("task")]
    fn task(&self) -> StreamingOutput {
        let mut listener = Endless(self.steps.ended.clone());
        StreamingOutput::new(|output| async move {
            Ok(tokio::spawn(async move { output.listen(&mut listener).await }).await??)
        })
    }

    #[get("sink")]
    fn sink(&self) -> EventStream {
        let ((sink, stream), ended) = (EventStream::channel(1), self.steps.ended.clone());
        tokio::spawn(async move {
            sink.closed().await;
            assert!(sink.is_closed() && sink.send(Event::text("too late")).await.is_err());
            ended.raise();
        });
        stream
    }

    #[post("blocking-upload")]
    #[blocking]
    fn blocking_upload(&self, input: jaxrs::body::BodyInput) {
        self.steps.started.raise();
        if io::copy(&mut input.into_blocking(), &mut io::sink()).is_ok() {
            self.steps.go_on.raise();
        }
        self.steps.ended.raise();
    }

    #[post("upload")]
    async fn upload(&self, mut input: jaxrs::body::BodyInput) -> io::Result<()> {
        let _cleanup = self.steps.ended.raise_on_drop();
        while input.chunk().await?.is_some() {
            self.steps.started.raise();
        }
        self.steps.go_on.raise();
        Ok(())
    }
}

async fn start() -> (Steps, Server) {
    let steps = Steps::default();
    let app = Application::builder()
        .bind(steps.clone())
        .resource::<Work>();
    (steps, Server::start(app.build().unwrap()).await)
}

/// Hangs up as soon as the method has started.
async fn abandon(server: &Server, protocol: Protocol, steps: &Steps, request: Request) {
    tokio::select! {
        reply = server.send(protocol, request) => panic!("it answered: {reply:?}"),
        () = steps.started.raised() => {}
    }
}

#[tokio::test]
async fn an_async_method_is_dropped_and_cleans_up() {
    for protocol in PROTOCOLS {
        let (steps, server) = start().await;
        abandon(&server, protocol, &steps, get("/method")).await;
        steps.ended.raised().await;
        assert_eq!(Log::take_errors(), [""; 0]);
    }
}

#[tokio::test]
async fn a_blocking_method_finishes() {
    let (steps, mut server) = start().await;
    abandon(&server, Protocol::Http1, &steps, get("/blocking-method")).await;
    server.begin_shutdown();
    server.stopped().await;
    steps.go_on.raise();
    steps.ended.raised().await;
}

#[tokio::test]
async fn every_kind_of_producer_stops() {
    for protocol in PROTOCOLS {
        for path in ["/stream", "/idle", "/thread", "/task", "/sink"] {
            let (steps, server) = start().await;
            let mut client = server.connect(protocol).await;
            let response = client.open(get(path)).await.unwrap();
            assert!(!steps.ended.is_raised(), "{path} {protocol:?}");
            drop((response, client));
            steps.ended.raised().await;
            assert_eq!(Log::take_errors(), [""; 0]);
        }
    }
}

#[tokio::test]
async fn an_aborted_upload_is_never_taken_for_complete() {
    for protocol in PROTOCOLS {
        let (steps, server) = start().await;
        let (sender, request) = post("/upload", "application/octet-stream").fed();
        sender.send(Ok("a start".into())).unwrap();
        let mut client = server.connect(protocol).await;
        let abort = async {
            steps.started.raised().await;
            sender
                .send(Err(io::Error::other("the user cancelled")))
                .unwrap();
        };
        assert!(tokio::join!(client.try_send(request), abort).0.is_err());
        steps.ended.raised().await;
        assert!(!steps.go_on.is_raised(), "{protocol:?}");
        assert_eq!(Log::take_errors(), [""; 0]);
    }
}

#[tokio::test]
async fn a_thread_that_outlives_its_request_sees_the_upload_fail() {
    for protocol in PROTOCOLS {
        let (steps, server) = start().await;
        let (sender, request) = post("/blocking-upload", "application/octet-stream").fed();
        sender.send(Ok("a start".into())).unwrap();
        abandon(&server, protocol, &steps, request).await;
        steps.ended.raised().await;
        assert!(!steps.go_on.is_raised(), "{protocol:?}");
    }
}
