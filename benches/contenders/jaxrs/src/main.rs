use std::io;

use axum::Router;
use bench_harness::{App, Task};
use jaxrs::prelude::*;

fn main() -> io::Result<()> {
    let task = Task::from_args();
    match task.workload.app {
        App::Main => bench_jaxrs::run(bench_jaxrs::main_app(), &task),
        App::Filtered => bench_jaxrs::run(bench_jaxrs::filtered_app(), &task),
        App::Mounted => mounted(&task),
        App::Table(_) => panic!("the tables of routes are in bench-jaxrs-tables"),
    }
}

fn mounted(task: &Task) -> io::Result<()> {
    let router: Router = Router::new().mount("/api", bench_jaxrs::main_app());
    bench_harness::block_on(async {
        match task.calls {
            Some(count) => bench_harness::repeat(router, &task.workload, count).await,
            None => axum::serve(bench_harness::listen()?, router).await?,
        }
        Ok(())
    })
}
