//! The cap on requests in flight, the queue for `#[blocking]`, and the limits' lines in the log.

use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use futures_util::FutureExt;
use jaxrs::Limits;
use jaxrs::body::StreamingOutput;
use jaxrs::context::Outcome;
use jaxrs::prelude::*;

use crate::support::*;

/// Records the blocking calls that have begun, and holds them until the gate is opened.
#[derive(Clone, Default)]
struct Gate(Arc<(Mutex<GateState>, Condvar)>);

#[derive(Default)]
struct GateState {
    begun: Vec<u32>,
    is_open: bool,
}

impl Gate {
    fn begun(&self) -> Vec<u32> {
        self.0.0.lock().unwrap().begun.clone()
    }

    fn pass(&self, id: u32) -> u32 {
        let (state, opened) = &*self.0;
        let mut state = state.lock().unwrap();
        state.begun.push(id);
        drop(opened.wait_timeout_while(state, Duration::from_secs(120), |state| !state.is_open));
        id
    }

    fn open(&self) {
        self.0.0.lock().unwrap().is_open = true;
        self.0.1.notify_all();
    }
}

struct Connection;

#[jaxrs::request_scoped]
impl Connection {
    #[blocking]
    fn create(#[inject] gate: Gate, #[path_param] id: u32) -> Self {
        gate.pass(id);
        Self
    }
}

struct Receipt(Gate, u32);

#[jaxrs::request_scoped]
impl Receipt {
    fn create(#[inject] gate: Gate, #[path_param] id: u32) -> Self {
        Self(gate, id)
    }

    #[blocking]
    fn finish(self, _: Outcome) {
        self.0.pass(self.1);
    }
}

#[jaxrs::path("/")]
struct Work {
    #[inject]
    gate: Gate,
}

#[resource]
impl Work {
    #[get("blocking/{id}")]
    #[blocking]
    fn blocking(&self, #[path_param] id: u32) -> u32 {
        self.gate.pass(id)
    }

    #[get("completing/{id}")]
    #[blocking]
    #[run_to_completion]
    fn completing(&self, #[path_param] id: u32) -> u32 {
        self.gate.pass(id)
    }

    #[post("blocking/{id}")]
    #[blocking]
    fn upload(&self, #[path_param] id: u32, _body: jaxrs::Bytes) -> u32 {
        self.gate.pass(id)
    }

    #[get("connection/{id}")]
    fn connection(&self, #[context] _connection: &Connection) {}

    #[get("receipt/{id}")]
    fn receipt(&self, #[context] _receipt: &Receipt) {}

    #[get("quick")]
    #[blocking]
    fn quick(&self) -> bool {
        true
    }

    #[get("never")]
    async fn never(&self) {
        std::future::pending().await
    }

    #[get("endless")]
    fn endless(&self) -> StreamingOutput {
        StreamingOutput::new(|mut output| async move {
            output.commit().await?;
            std::future::pending().await
        })
    }

    #[get("now")]
    fn now(&self, #[query_param] a: Vec<String>) -> usize {
        a.len()
    }

    #[post("text")]
    fn text(&self, text: String) -> String {
        text
    }
}

fn app(limits: Limits) -> (Application, Gate) {
    let gate = Gate::default();
    let builder = Application::builder().limits(limits).bind(gate.clone());
    (builder.resource::<Work>().build().unwrap(), gate)
}

/// A request that has got as far as its first wait. Dropping it is a hang-up.
fn begin(app: &Application, target: &str) -> impl Future<Output = Reply> + Unpin + use<> {
    let (app, request) = (app.clone(), get(target));
    let mut reply = Box::pin(async move { call(&app, request).await });
    assert!(
        (&mut reply).now_or_never().is_none(),
        "{target} is answered"
    );
    reply
}

#[track_caller]
fn assert_refused(reply: &Reply, limit: &str) {
    assert_eq!(reply.problem(503)["limit"], limit);
    assert_eq!(reply.header("retry-after"), Some("5"));
    let log = Log::take();
    assert!(log.contains(&format!("limit=\"{limit}\"")), "{log}");
    assert!(!log.contains(" failed"), "{log}");
}

#[tokio::test]
async fn a_request_past_the_cap_gets_503_until_another_ends() {
    let (app, _) = app(Limits::default().with_requests_in_flight(2));
    let (first, _second) = (begin(&app, "/never"), begin(&app, "/never"));
    assert_refused(&call(&app, get("/now")).await, "requests_in_flight");
    drop(first);
    for _ in 0..3 {
        call(&app, get("/now")).await.ok();
    }
}

#[tokio::test]
async fn a_response_that_streams_is_no_longer_in_flight() {
    let (app, _) = app(Limits::default().with_requests_in_flight(1));
    let _endless = open(&app, get("/endless")).await;
    call(&app, get("/now")).await.ok();
}

#[tokio::test]
async fn the_blocking_queue_is_bounded_and_drops_abandoned_calls() {
    let (app, gate) = app(Limits::default()
        .with_blocking_threads(1)
        .with_blocking_queue(2));
    let running = begin(&app, "/blocking/1");
    until(|| gate.begun() == [1]).await;
    let (abandoned, third) = (begin(&app, "/blocking/2"), begin(&app, "/blocking/3"));
    assert_refused(&call(&app, get("/blocking/4")).await, "blocking_queue");
    call(&app, get("/now")).await.ok();

    // The running call keeps its thread, although its client has left.
    drop((abandoned, running));
    let fifth = begin(&app, "/blocking/5");
    call(&app, get("/blocking/6")).await.problem(503);
    gate.open();
    assert_eq!((third.await.ok(), fifth.await.ok()), ("3", "5"));
    assert_eq!(gate.begun(), [1, 3, 5]);
}

fn one_thread_and_a_queue_of(calls: usize) -> (Application, Gate) {
    let limits = Limits::default().with_blocking_threads(1);
    app(limits.with_blocking_queue(calls))
}

#[tokio::test]
async fn a_queued_call_that_runs_to_completion_outlives_its_client() {
    let (app, gate) = one_thread_and_a_queue_of(1);
    let _running = begin(&app, "/blocking/1");
    drop(begin(&app, "/completing/2"));
    gate.open();
    app.idle().await;
    assert_eq!(gate.begun(), [1, 2]);
}

#[tokio::test]
async fn a_call_that_outlives_its_client_is_still_in_flight() {
    let (app, gate) = app(Limits::default().with_requests_in_flight(1));
    drop(begin(&app, "/completing/1"));
    assert_refused(&call(&app, get("/now")).await, "requests_in_flight");
    gate.open();
    app.idle().await;
    tokio::task::yield_now().await;
    call(&app, get("/now")).await.ok();
}

#[tokio::test]
async fn a_finish_runs_while_the_queue_is_full() {
    let (app, gate) = one_thread_and_a_queue_of(0);
    let _running = [begin(&app, "/blocking/1"), begin(&app, "/connection/2")];
    drop(begin(&app, "/receipt/3"));
    until(|| gate.begun().contains(&3)).await;
    gate.open();
}

#[tokio::test]
async fn creates_that_wait_take_no_thread_from_methods() {
    let (app, gate) = one_thread_and_a_queue_of(0);
    let _waiting = begin(&app, "/connection/1");
    assert_refused(&call(&app, get("/connection/2")).await, "blocking_queue");
    call(&app, get("/quick")).await.ok();
    gate.open();
}

#[tokio::test]
async fn a_blocking_call_keeps_its_share_of_memory_after_its_client_has_left() {
    let limits = Limits::default().with_body_memory(1 << 20);
    let (app, gate) = app(limits.with_body_memory_timeout(Duration::ZERO));
    let upload = |target| call(&app, post(target, "text/plain").body(vec![b'a'; 1 << 20]));
    tokio::select! {
        _ = upload("/blocking/1") => panic!("the gate is shut"),
        () = until(|| gate.begun() == [1]) => {}
    }
    assert_refused(&upload("/text").await, "body_memory");
    gate.open();
}

#[test]
fn a_call_that_is_abandoned_in_tokios_own_queue_is_dropped_too() {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime
        .enable_all()
        .max_blocking_threads(1)
        .build()
        .unwrap();
    runtime.block_on(async {
        let (app, gate) = app(Limits::default());
        let [first, abandoned, third] = [1, 2, 3].map(|id| begin(&app, &format!("/blocking/{id}")));
        drop(abandoned);
        gate.open();
        assert_eq!((first.await.ok(), third.await.ok()), ("1", "3"));
        assert_eq!(gate.begun(), [1, 3]);
    });
}

#[tokio::test(start_paused = true)]
async fn each_limit_is_logged_once_in_ten_seconds() {
    let (app, _) = app(Limits::default().with_entity_size(1).with_parameters(1));
    for suppressed in [0, 2] {
        for _ in 0..3 {
            let long = post("/text", "text/plain").body("ab");
            call(&app, long).await.problem(413);
            call(&app, get("/now?a=1&a=2")).await.problem(400);
        }
        let log = Log::take();
        let warnings: Vec<_> = log.lines().filter(|line| line.contains("WARN")).collect();
        assert_eq!(warnings.len(), 2, "{log}");
        for (line, limit) in warnings.iter().zip(["entity_size", "parameters"]) {
            let fields = format!("limit=\"{limit}\" suppressed={suppressed}");
            assert!(line.ends_with(&fields), "{line}");
        }
        tokio::time::advance(Duration::from_secs(10)).await;
    }
}

#[tokio::test(start_paused = true)]
async fn time_outs_are_logged_once_in_ten_seconds() {
    let (app, _) = app(Limits::default().with_timeout(Duration::from_secs(4)));
    for _ in 0..4 {
        call(&app, get("/never")).await.problem(503);
    }
    let log = Log::take();
    let fields = |line: &str| Some(line.split_once("limit=\"timeout\" ")?.1.to_owned());
    let lines: Vec<_> = log.lines().filter_map(fields).collect();
    assert_eq!(lines, ["suppressed=0", "suppressed=2"], "{log}");
    assert!(!log.contains("ERROR "), "{log}");
}
