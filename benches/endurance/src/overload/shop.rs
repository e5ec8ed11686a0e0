//! The server that is overloaded. This file is also built against the release, so it uses only the
//! release's API, and every limit but the connection cap has its default.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use jaxrs::prelude::*;

#[derive(serde::Deserialize)]
struct Order {
    note: String,
}

#[jaxrs::path("/")]
struct Shop {
    reports: AtomicUsize,
}

#[resource]
impl Shop {
    #[get("ping")]
    fn ping(&self) -> &'static str {
        "pong"
    }

    /// Holds the orders in memory for `millis`, as if it were storing them.
    #[post("orders/{millis}")]
    async fn store(&self, #[path_param] millis: u64, orders: Vec<Order>) -> usize {
        tokio::time::sleep(Duration::from_millis(millis)).await;
        orders.iter().map(|order| order.note.len()).sum()
    }

    #[post("bytes")]
    fn bytes(&self, body: jaxrs::Bytes) -> usize {
        body.len()
    }

    #[post("value")]
    fn value(&self, value: serde_json::Value) -> Option<usize> {
        value.as_array().map(Vec::len)
    }

    #[post("report")]
    #[blocking]
    fn report(&self) {
        self.reports.fetch_add(1, Relaxed);
        std::thread::sleep(Duration::from_secs(3));
    }

    #[get("report")]
    fn reports_begun(&self) -> usize {
        self.reports.load(Relaxed)
    }
}

/// The last argument is the cap on connections.
#[tokio::main(worker_threads = 2)]
pub async fn main() -> jaxrs::Result<()> {
    let cap = std::env::args().next_back().unwrap_or_default().parse()?;
    let app = Application::builder().resource::<Shop>();
    let app = app.provider::<jaxrs::provider::Gzip>().build()?;
    let socket = tokio::net::TcpSocket::new_v4()?;
    socket.bind(([127, 0, 0, 1], 0).into())?;
    let listener = socket.listen(2048)?;
    println!("{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app).max_connections(cap).await?)
}
