//! Shows that memory and time stay in bounds. It reads `/proc`, so it needs Linux;
//! `growth` needs valgrind too, `overload` the git history, and `metrics` Prometheus.
//!
//! Each mode prints a table, and fails if a figure is out of bounds:
//!
//! ```text
//! cargo run --release -p bench-endurance -- stream | json | growth | soak | overload | certificates | metrics
//! ```

mod app;
mod certificates;
mod client;
mod growth;
mod json;
mod metrics;
mod overload;
mod server;
mod soak;
mod stream;

use jaxrs::Result;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const MIB: usize = 1 << 20;

fn main() -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["stream"] => runtime.block_on(stream::run()),
        ["json"] => runtime.block_on(json::run()),
        ["growth"] => runtime.block_on(growth::run()),
        ["soak"] => runtime.block_on(soak::run()),
        ["overload", ref cases @ ..] => runtime.block_on(overload::run(cases)),
        ["certificates"] => runtime.block_on(certificates::run()),
        ["metrics"] => runtime.block_on(metrics::run()),
        ["shop", _] => overload::shop::main(),
        ["serve"] => server::serve(),
        ["repeat", name, size, times] => {
            runtime.block_on(growth::repeat(name, size.parse()?, times.parse()?))
        }
        _ => {
            Err("name a mode: stream, json, growth, soak, overload, certificates or metrics".into())
        }
    }
}

fn require(holds: bool, otherwise: impl Into<String>) -> Result<()> {
    holds.then_some(()).ok_or_else(|| otherwise.into().into())
}
