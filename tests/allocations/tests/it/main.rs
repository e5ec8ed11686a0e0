//! Counts the allocations of the benchmarks' jaxrs application and of their `match` service.

mod api;
mod idle;

use std::{
    pin::pin,
    task::{Context, Waker},
};

use bench_harness::{App, Caller, Workload};
use bench_plain::Plain;
use jaxrs::prelude::*;

/// How many more allocations than the `match` service a request may make.
const ALLOWANCE: u64 = 3;

/// Counts the allocations of one exchange, after a first exchange has done any lazy set-up.
fn allocations(mut service: impl Caller, workload: &Workload) -> u64 {
    let mut exchange = || {
        let exchange = pin!(service.exchange(workload));
        let poll = exchange.poll(&mut Context::from_waker(Waker::noop()));
        assert!(poll.is_ready(), "nothing in a workload has to wait");
    };
    exchange();
    allocation_counter::measure(exchange).count_total
}

fn assert_close_to_the_match_service(name: &str) {
    let workload = Workload::named(name).expect("there is no such workload");
    let floor = allocations(Plain::new(App::Main), &workload);
    let ours = allocations(bench_jaxrs::main_app().into_service(), &workload);
    assert!(floor > 0, "the counter is not counting");
    assert!(
        ours <= floor + ALLOWANCE,
        "{name}: jaxrs allocates {ours} times, and the match service {floor} times"
    );
}

#[test]
fn static_text() {
    assert_close_to_the_match_service("plaintext");
}

#[test]
fn json_out() {
    assert_close_to_the_match_service("json");
}

#[test]
fn path_and_query_parameters() {
    assert_close_to_the_match_service("params");
}

#[test]
fn json_in_and_out() {
    assert_close_to_the_match_service("echo");
}

#[test]
fn a_browsers_accept_header() {
    assert_close_to_the_match_service("browser");
}

#[test]
fn a_large_json_body() {
    assert_close_to_the_match_service("100kb");
}
