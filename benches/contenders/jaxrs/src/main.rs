use std::io;

use axum::{Router, serve::ListenerExt};
use bench_harness::{App, Mode, Task};
use jaxrs::prelude::*;

#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> io::Result<()> {
    let task = Task::from_args();
    let app = match task.workload.app {
        App::Tickets => bench_jaxrs::tickets::app(),
        App::Main => bench_jaxrs::main_app(),
        App::Filtered => bench_jaxrs::filtered_app(),
        App::Table(_) => panic!("the tables of routes are in bench-jaxrs-tables"),
    };
    match task.workload.is_mounted {
        true => mounted(app, &task),
        false => bench_jaxrs::run(app, &task),
    }
}

fn mounted(app: Application, task: &Task) -> io::Result<()> {
    let router: Router = Router::new().mount("/api", app);
    match task.mode {
        Mode::InProcess(calls) => calls.make(&task.workload, async || router.clone()),
        Mode::Serve => bench_harness::block_on(async {
            let listener = bench_harness::listen()?
                .tap_io(|stream| stream.set_nodelay(true).expect("cannot set TCP_NODELAY"));
            axum::serve(listener, router.into_make_service()).await
        })?,
    }
    Ok(())
}
