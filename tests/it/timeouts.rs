//! `#[timeout]` and `#[run_to_completion]`, on tokio's paused clock.

use std::time::Duration;

use jaxrs::Limits;
use jaxrs::context::Outcome;
use jaxrs::prelude::*;
use tokio::time::{sleep, timeout};

use crate::support::*;

const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

struct Tx(Log);

#[jaxrs::request_scoped]
impl Tx {
    async fn create(#[inject] log: Log) -> Self {
        sleep(seconds(2)).await;
        Self(log)
    }

    async fn finish(self, outcome: Outcome) {
        sleep(seconds(20)).await;
        self.0.note(format!("finished {}", outcome.is_success()));
    }
}

#[jaxrs::path("/")]
struct Root;

#[resource]
impl Root {
    #[get("default/{wait}")]
    async fn by_default(&self, #[path_param] wait: u64) {
        sleep(seconds(wait)).await;
    }

    #[get("unlimited/{wait}")]
    #[timeout(Duration::MAX)]
    async fn unlimited(&self, #[path_param] wait: u64) {
        sleep(seconds(wait)).await;
    }

    #[path("located/{first}")]
    #[timeout(seconds(10))]
    async fn located(&self, #[path_param] first: u64) -> Located {
        sleep(seconds(first)).await;
        Located
    }

    #[post("complete/{wait}")]
    #[run_to_completion]
    #[timeout(seconds(10))]
    async fn complete(&self, #[path_param] wait: u64, #[context] tx: &mut Tx) {
        sleep(seconds(wait)).await;
        tx.0.note("returned");
    }
}

struct Located;

#[resource]
impl Located {
    #[get("{wait}")]
    async fn inherits(&self, #[path_param] wait: u64) {
        sleep(seconds(wait)).await;
    }

    #[path("own")]
    fn own(&self) -> Own {
        Own
    }
}

struct Own;

#[resource]
#[timeout(seconds(30))]
impl Own {
    #[get("impl/{wait}")]
    async fn of_impl(&self, #[path_param] wait: u64) {
        sleep(seconds(wait)).await;
    }

    #[get("method/{wait}")]
    #[timeout(seconds(3))]
    async fn of_method(&self, #[path_param] wait: u64) {
        sleep(seconds(wait)).await;
    }
}

fn app() -> (Application, Log) {
    let (log, limits) = (Log::default(), Limits::default().with_timeout(seconds(5)));
    let builder = Application::builder().bind(log.clone()).limits(limits);
    (builder.resource::<Root>().build().unwrap(), log)
}

#[tokio::test(start_paused = true)]
async fn the_nearest_timeout_counts() {
    let (app, _) = app();
    for (target, limit) in [
        ("/default/4", None),
        ("/default/6", Some("5s")),
        ("/unlimited/99999", None),
        ("/located/11/0", Some("10s")),
        ("/located/4/5", None),
        ("/located/4/7", Some("10s")),
        ("/located/9/own/impl/29", None),
        ("/located/0/own/impl/31", Some("30s")),
        ("/located/9/own/method/2", None),
        ("/located/0/own/method/4", Some("3s")),
    ] {
        let reply = get(target).on(&app).await;
        match limit {
            None => assert_eq!(reply.status, 204, "{target}"),
            Some(limit) => {
                reply.assert_problem(503, &format!("longer than the limit of {limit}"));
                assert_eq!(reply.json()["limit"], "timeout");
            }
        }
    }
}

#[tokio::test(start_paused = true)]
async fn finish_is_not_timed() {
    let (app, log) = app();
    assert_eq!(call("POST", "/complete/7").on(&app).await.status, 204);
    assert_eq!(log.take(), ["returned", "finished true"]);
}

/// Hangs up after `patience` seconds, and returns what has been logged once the application is
/// idle.
async fn after_hanging_up(target: &str, patience: u64) -> Vec<String> {
    let (app, log) = app();
    let reply = timeout(seconds(patience), call("POST", target).on(&app));
    assert!(reply.await.is_err());
    app.idle().await;
    let events = log.take();
    sleep(seconds(100)).await;
    assert!(log.take().is_empty());
    events
}

#[tokio::test(start_paused = true)]
async fn a_hang_up_stops_neither_a_started_method_nor_its_finish() {
    for patience in [3, 15] {
        let events = after_hanging_up("/complete/5", patience).await;
        assert_eq!(events, ["returned", "finished true"]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_method_is_not_started_for_a_client_that_has_left() {
    assert!(after_hanging_up("/complete/5", 1).await.is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_timeout_stops_a_method_that_would_run_to_completion() {
    assert!(after_hanging_up("/complete/9", 3).await.is_empty());
}
