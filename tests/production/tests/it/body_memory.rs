//! The budget for bodies in memory, and the minimum upload rate. The clock is paused, so waits are
//! exact.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use jaxrs::body::{BodyInput, StreamingOutput};
use jaxrs::multipart::Multipart;
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use jaxrs::{Bytes, Limits};
use tokio::io::AsyncReadExt;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep};

use crate::support::*;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const OCTETS: &str = "application/octet-stream";

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// How many methods hold a body now, and the most that ever did.
#[derive(Clone, Default)]
struct Holders(Arc<[AtomicUsize; 2]>);

impl Holders {
    fn most(&self) -> usize {
        self.0[1].load(Relaxed)
    }
}

struct Record(usize);

/// The body, handed on unread.
struct Lines(BodyInput);

#[provider]
struct RecordReader;

impl MessageBodyReader for RecordReader {
    type Entity = Record;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Record> {
        Ok(Record(cx.input().read_to_end(&mut Vec::new()).await?))
    }
}

#[provider]
struct LinesReader;

impl MessageBodyReader for LinesReader {
    type Entity = Lines;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Lines> {
        Ok(Lines(cx.take_input()))
    }
}

/// It has a `finish`, so the body is received before this value is created.
struct Transaction;

#[jaxrs::request_scoped]
impl Transaction {
    async fn create() -> Self {
        sleep(seconds(1)).await;
        Self
    }

    fn finish(self, _: jaxrs::context::Outcome) {}
}

#[jaxrs::path("/")]
struct Intake {
    #[inject]
    holders: Holders,
}

#[resource]
impl Intake {
    #[post("hold/{time}")]
    async fn hold(&self, #[path_param] time: u64, body: Bytes) -> usize {
        let [now, most] = &*self.holders.0;
        most.fetch_max(now.fetch_add(1, Relaxed) + 1, Relaxed);
        sleep(seconds(time)).await;
        now.fetch_sub(1, Relaxed);
        body.len()
    }

    #[post("transaction")]
    fn transaction(&self, #[context] _transaction: &Transaction, body: Bytes) -> usize {
        body.len()
    }

    #[post("json")]
    fn json(&self, text: serde_json::Value) -> bool {
        text.is_string()
    }

    #[post("extractor")]
    fn extractor(&self, json: axum::Json<String>) -> usize {
        json.len()
    }

    #[post("record")]
    fn record(&self, record: Record) -> usize {
        record.0
    }

    #[post("field")]
    fn field(&self, #[form_param] a: String) -> usize {
        a.len()
    }

    #[post("part")]
    async fn part(&self, mut form: Multipart) -> jaxrs::Result<usize> {
        let part = form.next_part().await?.ok_or("no part")?;
        Ok(part.into_file().await?.bytes().len())
    }

    #[post("stream")]
    async fn stream(&self, mut input: BodyInput) -> io::Result<u64> {
        tokio::io::copy(&mut input, &mut tokio::io::sink()).await
    }

    #[post("lines")]
    async fn lines(&self, lines: Lines) -> io::Result<u64> {
        self.stream(lines.0).await
    }

    #[post("foreign-stream")]
    async fn foreign_stream(&self, body: axum::body::Body) -> io::Result<u64> {
        self.stream(jaxrs::body::Body::new(body).into()).await
    }

    #[post("endless")]
    fn endless(&self, _body: Bytes) -> StreamingOutput {
        StreamingOutput::new(|mut output| async move {
            output.commit().await?;
            std::future::pending().await
        })
    }
}

const STREAMS: [&str; 3] = ["/stream", "/lines", "/foreign-stream"];

fn app(limits: Limits) -> (Application, Holders) {
    let holders = Holders::default();
    let builder = Application::builder().limits(limits).bind(holders.clone());
    let builder = builder.resource::<Intake>().provider::<Gzip>();
    let builder = builder.provider::<RecordReader>().provider::<LinesReader>();
    (builder.build().unwrap(), holders)
}

fn budget(bytes: usize) -> Limits {
    Limits::default().with_body_memory(bytes as u64)
}

/// A body whose length is announced.
struct Announced<S> {
    pieces: std::pin::Pin<Box<S>>,
    left: usize,
}

impl<S: Stream<Item = usize>> http_body::Body for Announced<S> {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: std::pin::Pin<&mut Self>,
        cx: &mut std::task::Context<'_>,
    ) -> std::task::Poll<Option<io::Result<http_body::Frame<Bytes>>>> {
        if self.left == 0 {
            return None.into();
        }
        let length = std::task::ready!(self.pieces.poll_next_unpin(cx)).unwrap();
        let length = length.min(self.left);
        self.left -= length;
        Some(Ok(http_body::Frame::data(vec![0; length].into()))).into()
    }

    fn is_end_stream(&self) -> bool {
        self.left == 0
    }

    fn size_hint(&self) -> http_body::SizeHint {
        http_body::SizeHint::with_exact(self.left as u64)
    }
}

/// Announces `length` bytes, sends `first` of them at once, and then a `piece` after each `pause`.
fn upload(target: &str, length: usize, first: usize, piece: usize, pause: Duration) -> Request {
    let later = stream::repeat(piece).then(move |piece| async move {
        sleep(pause).await;
        piece
    });
    let mut request = post(target, OCTETS);
    *request.0.body_mut() = jaxrs::body::Body::new(Announced {
        pieces: Box::pin(stream::iter([first]).chain(later)),
        left: length,
    });
    request
}

fn fast(target: &str, length: usize) -> Request {
    upload(target, length, 0, 64 * KIB, Duration::from_millis(1))
}

/// Sends `request`, with no limit on the wait.
fn start(app: &Application, request: Request) -> JoinHandle<Reply> {
    let answer = tower::ServiceExt::oneshot(app.clone().into_service(), request.0);
    tokio::spawn(async move {
        Streaming::new(answer.await.unwrap())
            .finish()
            .await
            .unwrap()
    })
}

/// An application whose budget is used up for a minute.
async fn full_app() -> (Application, [JoinHandle<Reply>; 2]) {
    let (app, _) = app(budget(2 * MIB));
    let holders = [(); 2].map(|()| start(&app, fast("/hold/60", MIB)));
    sleep(seconds(1)).await;
    (app, holders)
}

#[track_caller]
fn assert_no_memory(reply: &Reply) {
    assert_eq!(reply.problem(503)["limit"], "body_memory");
    assert_eq!(reply.header("retry-after"), Some("5"));
}

#[tokio::test(start_paused = true)]
async fn a_burst_is_served_as_many_at_a_time_as_fit() {
    let (app, holders) = app(budget(4 * MIB));
    let uploads: Vec<_> = (0..40).map(|_| start(&app, fast("/hold/1", MIB))).collect();
    let began = Instant::now();
    for upload in uploads {
        assert_eq!(upload.await.unwrap().ok(), MIB.to_string());
    }
    assert_eq!((holders.most(), began.elapsed().as_secs()), (4, 10));
}

#[tokio::test(start_paused = true)]
async fn a_burst_of_unannounced_bodies_stays_in_the_budget() {
    let (app, holders) = app(budget(4 * MIB).with_entity_size(MIB as u64));
    let request = || post("/hold/1", OCTETS).in_pieces(vec![0; MIB], 50 * KIB);
    let uploads: Vec<_> = (0..20).map(|_| start(&app, request())).collect();
    for upload in uploads {
        upload.await.unwrap().ok();
    }
    assert_eq!(holders.most(), 4);
}

#[tokio::test(start_paused = true)]
async fn a_body_waits_unread_for_30_seconds_and_then_gets_503() {
    let (app, holders) = full_app().await;
    let read = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&read);
    let pieces = stream::repeat_with(move || {
        counter.fetch_add(32 * KIB, Relaxed);
        Ok(vec![0; 32 * KIB].into())
    });
    let began = Instant::now();
    assert_no_memory(&call(&app, post("/hold/0", OCTETS).stream(pieces)).await);
    assert_eq!(
        (began.elapsed(), read.load(Relaxed)),
        (seconds(30), 160 * KIB)
    );
    let log = Log::take();
    assert!(
        log.contains("limit=\"body_memory\"") && !log.contains("ERROR "),
        "{log}"
    );

    for holder in holders {
        holder.await.unwrap().ok();
    }
    call(&app, fast("/hold/0", MIB)).await.ok();
}

#[tokio::test(start_paused = true)]
async fn small_bodies_and_streams_do_not_wait() {
    let (app, _holders) = full_app().await;
    let _waiting = start(&app, fast("/hold/0", MIB));
    let began = Instant::now();
    call(&app, fast("/hold/0", 128 * KIB)).await.ok();
    for target in STREAMS {
        assert_eq!(call(&app, fast(target, MIB)).await.ok(), MIB.to_string());
    }
    assert!(began.elapsed() < seconds(1));
}

#[tokio::test(start_paused = true)]
async fn every_way_into_memory_is_counted() {
    let text = format!("\"{}\"", "a".repeat(200 * KIB));
    let json = |target| post(target, "application/json");
    let requests = || {
        [
            json("/json").body(text.clone()),
            (json("/json").header("content-encoding", "gzip")).body(gzip(text.as_bytes())),
            json("/transaction").body(text.clone()),
            json("/extractor").body(text.clone()),
            post("/record", OCTETS).body(text.clone()),
            post("/field", "application/x-www-form-urlencoded").body(format!("a={text}")),
            post("/part", MULTIPART).body(multipart(&[("name=a", text.as_bytes())])),
        ]
    };
    let (app, _holders) = full_app().await;
    for refused in requests().map(|request| start(&app, request)) {
        assert_no_memory(&refused.await.unwrap());
    }
    sleep(seconds(30)).await;
    for request in requests() {
        call(&app, request).await.ok();
    }
}

#[tokio::test(start_paused = true)]
async fn compressed_bodies_that_are_received_early_leave_room_to_be_decoded() {
    let (app, _) = app(budget(4 * MIB).with_entity_size(MIB as u64));
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let noise = std::iter::successors(Some(1), next).map(|state| (state >> 24) as u8);
    let mut content: Vec<u8> = noise.take(200 * KIB).collect();
    content.resize(MIB, 0);
    let body = gzip(&content);
    let request = || post("/transaction", OCTETS).header("content-encoding", "gzip");
    let uploads = [(); 40].map(|()| start(&app, request().body(body.clone())));
    for upload in uploads {
        assert_eq!(upload.await.unwrap().ok(), MIB.to_string());
    }
}

#[tokio::test(start_paused = true)]
async fn bodies_larger_than_the_budget_take_turns_among_smaller_ones() {
    let (app, holders) = app(budget(MIB));
    let lengths = [400 * KIB, 5 * MIB, 400 * KIB, 5 * MIB, 5 * MIB, 400 * KIB];
    let uploads = lengths.map(|length| start(&app, fast("/hold/1", length)));
    for (upload, length) in uploads.into_iter().zip(lengths) {
        assert_eq!(upload.await.unwrap().ok(), length.to_string());
    }
    assert!(holders.most() <= 2);
}

#[tokio::test(start_paused = true)]
async fn announcing_a_large_body_takes_nothing() {
    let (app, _) = app(budget(8 * MIB));
    let slow = || upload("/hold/0", 4 * MIB, 130 * KIB, KIB, seconds(1));
    let slow: Vec<_> = (0..10).map(|_| start(&app, slow())).collect();
    sleep(seconds(3)).await;
    let began = Instant::now();
    call(&app, fast("/hold/0", 4 * MIB)).await.ok();
    assert!(began.elapsed() < seconds(1));
    assert!(!slow.iter().any(JoinHandle::is_finished));
}

#[tokio::test(start_paused = true)]
async fn slow_senders_lose_only_as_much_as_a_faster_one_needs() {
    let (app, _) = app(budget(8 * MIB));
    let slow = || upload("/hold/0", MIB, 900 * KIB, KIB, seconds(1));
    let slow: Vec<_> = (0..8).map(|_| start(&app, slow())).collect();
    sleep(seconds(60)).await;
    assert!(!slow.iter().any(JoinHandle::is_finished));

    let began = Instant::now();
    call(&app, fast("/hold/0", 2 * MIB)).await.ok();
    assert!(began.elapsed() < seconds(1));
    let mut evicted = 0;
    for upload in slow {
        let reply = upload.await.unwrap();
        if reply.status != 200 {
            assert_no_memory(&reply);
            evicted += 1;
        }
    }
    assert_eq!(evicted, 2);
}

#[tokio::test(start_paused = true)]
async fn slow_uploads_that_together_pass_the_default_budget_are_all_served() {
    let (app, _) = app(Limits::default());
    let photo = || upload("/hold/0", 5 * MIB, 0, 100 * KIB, seconds(1));
    let uploads: Vec<_> = (0..30).map(|_| start(&app, photo())).collect();
    for upload in uploads {
        upload.await.unwrap().ok();
    }
}

#[tokio::test(start_paused = true)]
async fn a_client_that_leaves_gives_back_its_memory_and_its_place() {
    let (app, holders) = full_app().await;
    let first = start(&app, fast("/hold/0", 2 * MIB));
    sleep(seconds(1)).await;
    let second = start(&app, fast("/hold/0", MIB));
    holders[0].abort();
    sleep(seconds(1)).await;
    assert!(!second.is_finished());
    first.abort();
    sleep(seconds(1)).await;
    assert!(second.is_finished());
    second.await.unwrap().ok();
}

#[tokio::test(start_paused = true)]
async fn a_streamed_response_keeps_no_share() {
    let (app, _) = app(budget(MIB));
    let _endless = open(&app, fast("/endless", MIB)).await;
    call(&app, fast("/hold/0", MIB)).await.ok();
}

#[tokio::test]
async fn a_refusal_reaches_a_client_that_is_still_sending() {
    let (app, holders) = app(budget(MIB).with_body_memory_timeout(Duration::from_millis(50)));
    let _holder = start(&app, post("/hold/1000", OCTETS).body(vec![0; MIB]));
    until(|| holders.most() == 1).await;
    for server in Server::alone_and_mounted(app).await {
        for protocol in PROTOCOLS {
            let request = post("/hold/0", OCTETS).body(vec![0; 9 * MIB]);
            assert_no_memory(&server.send(protocol, request).await);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_byte_every_five_seconds_gets_408() {
    let (app, _) = app(Limits::default());
    for target in ["/hold/0", "/record"] {
        let began = Instant::now();
        let reply = call(&app, upload(target, 1000, 1, 1, seconds(5))).await;
        assert_eq!(reply.problem(408)["limit"], "min_body_rate");
        assert_eq!(began.elapsed(), seconds(35));
    }
    assert!(Log::take().contains("limit=\"min_body_rate\""));
}

#[tokio::test(start_paused = true)]
async fn a_fast_start_buys_no_time_to_trickle() {
    let (app, _) = app(Limits::default());
    let reply = call(&app, upload("/hold/0", 2 * MIB, MIB, 1, seconds(5))).await;
    assert_eq!(reply.problem(408)["limit"], "min_body_rate");
}

#[tokio::test(start_paused = true)]
async fn the_least_rate_is_256_bytes_a_second() {
    let (app, _) = app(Limits::default());
    let at = |rate| start(&app, upload("/hold/0", 100 * KIB, 0, rate, seconds(1)));
    at(256).await.unwrap().ok();
    at(230).await.unwrap().problem(408);
}

#[tokio::test(start_paused = true)]
async fn a_stream_may_trickle_and_so_may_any_body_without_a_least_rate() {
    let trickle = |target| upload(target, 20, 1, 1, seconds(5));
    for target in STREAMS {
        assert_eq!(
            call(&app(Limits::default()).0, trickle(target)).await.ok(),
            "20"
        );
    }
    let patient = Limits::default().with_min_body_rate_grace(seconds(100));
    for limits in [Limits::default().with_min_body_rate(0), patient] {
        assert_eq!(call(&app(limits).0, trickle("/hold/0")).await.ok(), "20");
    }
}

#[tokio::test(start_paused = true)]
async fn the_default_budget_grows_with_the_size_limits() {
    #[jaxrs::path("/roomy")]
    struct Roomy {
        #[inject]
        holders: Holders,
    }

    #[resource]
    impl Roomy {
        #[post]
        #[body_limit(100 << 20)]
        async fn hold(&self, body: Bytes) -> usize {
            let holders = self.holders.clone();
            Intake { holders }.hold(1, body).await
        }
    }

    let holders = Holders::default();
    let roomy = Application::builder().bind(holders.clone());
    let by_route = (roomy.resource::<Roomy>().build().unwrap(), holders);
    let by_limits = app(Limits::default().with_entity_size(100 << 20));
    let body = Bytes::from(vec![0; 100 * MIB]);
    for ((app, holders), target) in [(by_route, "/roomy"), (by_limits, "/hold/1")] {
        let send = || call(&app, post(target, OCTETS).body(body.clone()));
        let (first, second) = tokio::join!(send(), send());
        assert_eq!(first.ok(), second.ok());
        assert_eq!(holders.most(), 2, "{target}");
    }
}
