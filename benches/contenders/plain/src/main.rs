use std::io;

use bench_harness::{Mode, Task};
use bench_plain::Plain;
use hyper::server::conn::http1;
use hyper_util::{rt::TokioIo, service::TowerToHyperService};

fn main() -> io::Result<()> {
    let Task { workload, mode } = Task::from_args();
    let service = Plain::for_workload(&workload);
    match mode {
        Mode::InProcess(calls) => calls.make(&workload, async || service.clone()),
        Mode::Serve => bench_harness::block_on(serve(service))?,
    }
    Ok(())
}

async fn serve(service: Plain) -> io::Result<()> {
    let listener = bench_harness::listen()?;
    loop {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        let service = TowerToHyperService::new(service.clone());
        tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
    }
}
