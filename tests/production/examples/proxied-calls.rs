//! The two ends of `scripts/check-client.py`, which puts nginx between them.
//!
//! `proxied-calls serve` prints its address. `proxied-calls PROTOCOL URI` makes the calls, with the
//! certificates in the current folder, and prints what it saw as JSON.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use futures_util::future::join_all;
use futures_util::{StreamExt, stream};
use jaxrs::client::{Client, ClientError};
use jaxrs::prelude::*;
use jaxrs::sse::{Event, EventStream};
use serde_json::json;

const CALLS: u32 = 5000;
const WORKERS: usize = 20;
const LARGE: usize = 3_000_000;

#[jaxrs::api]
#[path("/")]
trait Counter {
    #[get("echo/{id}")]
    fn echo(&self, #[path_param] id: u32) -> u32;

    #[post("deliveries")]
    fn deliver(&self, id: u32);

    /// How often each id has come since the last call of this.
    #[delete("deliveries")]
    fn take_deliveries(&self) -> BTreeMap<u32, u32>;

    #[get("large")]
    fn large(&self) -> Vec<u8>;

    #[get("events")]
    fn events(&self) -> EventStream;
}

#[derive(Default)]
struct Deliveries(Mutex<BTreeMap<u32, u32>>);

impl Counter for Deliveries {
    fn echo(&self, id: u32) -> u32 {
        id
    }

    fn deliver(&self, id: u32) {
        *self.0.lock().unwrap().entry(id).or_default() += 1;
    }

    fn take_deliveries(&self) -> BTreeMap<u32, u32> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    fn large(&self) -> Vec<u8> {
        vec![7; LARGE]
    }

    fn events(&self) -> EventStream {
        EventStream::new(stream::iter([Event::text("open")]).chain(stream::pending()))
    }
}

#[tokio::main(worker_threads = 2)]
async fn main() -> jaxrs::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [command] if command == "serve" => serve().await,
        [protocol, uri] => call(protocol, uri).await,
        _ => Err("usage: serve | PROTOCOL URI".into()),
    }
}

async fn serve() -> jaxrs::Result<()> {
    let app = Application::builder().resource_instance(CounterServer::new(Deliveries::default()));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app.build()?).await?)
}

async fn call(protocol: &str, uri: &str) -> jaxrs::Result<()> {
    let certificate = std::fs::read("certificate.pem")?;
    let client = Client::builder()
        .base_uri(uri)
        .http2_only(protocol == "h2c")
        .root_certificates(certificate.clone())
        .client_certificate(certificate, std::fs::read("key.pem")?)
        .timeout(Duration::from_secs(20))
        .build()?;
    let counter = CounterClient::new(client.target("/"));

    let gets = failures(|id| {
        let echo = counter.echo(id);
        async move { Ok(echo.await? == id) }
    });
    let gets = gets.await;
    let posts = failures(|id| {
        let delivery = counter.deliver(id);
        async { delivery.await.map(|()| true) }
    });
    let posts = posts.await;
    let deliveries = counter.take_deliveries().await?;

    // All are under way before the first is read.
    let mut large = Vec::new();
    for response in
        join_all((0..8).map(|_| client.target(CounterServer::uri().large()).get())).await
    {
        large.push(response?.read::<Vec<u8>>().await?.len() == LARGE);
    }

    let mut sources = Vec::new();
    for _ in 0..200 {
        let mut source = counter.events().await?;
        source.event().await?.ok_or("an event stream is empty")?;
        sources.push(source);
    }
    let report = json!({
        "failed_gets": gets,
        "failed_posts": posts,
        "delivered": deliveries.len(),
        "delivered_twice": deliveries.values().filter(|count| **count > 1).count(),
        "large": large,
        "beside_streams": counter.echo(1).await?,
    });
    println!("{report}");
    Ok(())
}

/// Makes all the calls, each in a task, and describes those that fail or give a wrong answer.
async fn failures<F>(call: impl Fn(u32) -> F) -> Vec<String>
where
    F: Future<Output = Result<bool, ClientError>> + Send + 'static,
{
    let results = stream::iter(0..CALLS)
        .map(|id| tokio::spawn(call(id)))
        .buffer_unordered(WORKERS);
    let failed = results.filter_map(async |result| match result {
        Ok(Ok(true)) => None,
        other => Some(format!("{other:?}")),
    });
    failed.collect().await
}
