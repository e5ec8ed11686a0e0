use std::io;

use bench_harness::Task;
use bench_plain::Plain;
use hyper::server::conn::http1;
use hyper_util::{rt::TokioIo, service::TowerToHyperService};

fn main() -> io::Result<()> {
    let Task { workload, calls } = Task::from_args();
    let service = Plain::new(workload.app);
    bench_harness::block_on(async {
        match calls {
            Some(count) => bench_harness::repeat(service, &workload, count).await,
            None => serve(service).await?,
        }
        Ok(())
    })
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
