//! The request metrics.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use futures_util::FutureExt;
use jaxrs::prelude::*;
use metrics::{Counter, Gauge, Histogram, Key, KeyName, Metadata, SharedString, Unit};

use crate::support::*;

/// Keeps each series by its name and the values of its labels.
#[derive(Default)]
struct Recorder {
    gauges: Mutex<BTreeMap<String, Arc<AtomicU64>>>,
    histograms: Mutex<BTreeMap<String, Arc<Samples>>>,
}

#[derive(Default)]
struct Samples(Mutex<Vec<f64>>);

impl metrics::HistogramFn for Samples {
    fn record(&self, value: f64) {
        self.0.lock().unwrap().push(value);
    }
}

fn series<T: Default>(all: &Mutex<BTreeMap<String, Arc<T>>>, key: &Key) -> Arc<T> {
    let labels = key.labels();
    let labels: String = labels
        .map(|l| [" ", l.key(), "=", l.value()].concat())
        .collect();
    let name = [key.name(), &labels].concat();
    all.lock().unwrap().entry(name).or_default().clone()
}

impl metrics::Recorder for Recorder {
    fn describe_counter(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}

    fn describe_gauge(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}

    fn describe_histogram(&self, _: KeyName, unit: Option<Unit>, _: SharedString) {
        assert_eq!(unit, Some(Unit::Seconds));
    }

    fn register_counter(&self, _: &Key, _: &Metadata<'_>) -> Counter {
        Counter::noop()
    }

    fn register_gauge(&self, key: &Key, _: &Metadata<'_>) -> Gauge {
        Gauge::from_arc(series::<AtomicU64>(&self.gauges, key))
    }

    fn register_histogram(&self, key: &Key, _: &Metadata<'_>) -> Histogram {
        Histogram::from_arc(series::<Samples>(&self.histograms, key))
    }
}

impl Recorder {
    /// Each series of durations with its count, since the last call.
    fn take_durations(&self) -> Vec<String> {
        let all = std::mem::take(&mut *self.histograms.lock().unwrap());
        let line = |(name, samples): (String, Arc<Samples>)| {
            format!("{name} {}", samples.0.lock().unwrap().len())
        };
        all.into_iter().map(line).collect()
    }

    fn active_gets(&self) -> f64 {
        let name = "http.server.active_requests http.request.method=GET url.scheme=http";
        f64::from_bits(self.gauges.lock().unwrap()[name].load(Relaxed))
    }
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id}")]
    fn find(&self, #[path_param] id: u32) -> jaxrs::Result<u32> {
        Ok(id.checked_sub(1).ok_or("planted")?)
    }

    #[get("never")]
    async fn never(&self) {
        std::future::pending().await
    }

    #[path("{id}/friend")]
    fn friend(&self, #[path_param] id: u32) -> Option<Users> {
        (id > 0).then_some(Users)
    }
}

fn app(is_on: bool) -> Application {
    let builder = Application::builder().record_metrics(is_on);
    builder.resource::<Users>().build().unwrap()
}

fn duration(method: &str, rest: &str) -> String {
    format!(
        "http.server.request.duration http.request.method={method} url.scheme=http \
         network.protocol.version=1.1 {rest}"
    )
}

#[tokio::test]
async fn requests_are_recorded_by_their_routes_template() {
    let recorder = Recorder::default();
    let _installed = metrics::set_default_local_recorder(&recorder);
    let servers = Server::alone_and_mounted(app(true)).await;
    for (server, mount) in servers.iter().zip(["", "/api"]) {
        for target in ["/users/1", "/users/2", "/users/0"] {
            server.send(Protocol::Http1, get(target)).await;
        }
        let route = format!("http.route={mount}/users/{{id}} http.response.status_code");
        let expected = [
            format!("{route}=200 2"),
            format!("{route}=500 error.type=500 1"),
        ];
        assert_eq!(
            recorder.take_durations(),
            expected.map(|rest| duration("GET", &rest))
        );
    }
    assert_eq!(recorder.active_gets(), 0.0);

    call(&app(false), get("/users/1")).await.ok();
    assert!(recorder.take_durations().is_empty());
}

#[tokio::test]
async fn a_client_cannot_make_up_series() {
    let recorder = Recorder::default();
    let _installed = metrics::set_default_local_recorder(&recorder);
    for count in 3..9 {
        let deep = format!("/users{}/1", "/1/friend".repeat(count + 1));
        call(&app(true), get(&deep)).await.ok();
        let made_up = request(&"X".repeat(count), &format!("/{count}"));
        call(&app(true), made_up).await.problem(404);
    }
    let cut = format!("/users{}/**", "/{id}/friend".repeat(3));
    let expected = [
        duration(
            "GET",
            &format!("http.route={cut} http.response.status_code=200 6"),
        ),
        duration("_OTHER", "http.response.status_code=404 6"),
    ];
    assert_eq!(recorder.take_durations(), expected);
}

#[tokio::test]
async fn a_request_is_active_until_its_client_leaves() {
    let recorder = Recorder::default();
    let _installed = metrics::set_default_local_recorder(&recorder);
    let app = app(true);
    let mut reply = Box::pin(call(&app, get("/users/never")));
    assert!((&mut reply).now_or_never().is_none());
    assert_eq!(recorder.active_gets(), 1.0);
    drop(reply);
    assert_eq!(recorder.active_gets(), 0.0);
    assert_eq!(
        recorder.take_durations(),
        [duration("GET", "error.type=cancelled 1")]
    );
}
