//! Lets a real Prometheus scrape the server, and compares what it stores with the requests that
//! were sent.

use std::net::{SocketAddr, TcpListener};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use jaxrs::Result;
use jaxrs::prelude::*;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};

use crate::client::{Client, FORM, Protocol, get, post};

const COUNT: &str = "http_server_request_duration_count";
const BUCKET: &str = "http_server_request_duration_bucket";

#[jaxrs::path("/")]
struct Site {
    #[inject]
    exporter: PrometheusHandle,
}

#[resource]
impl Site {
    #[get("metrics")]
    fn metrics(&self) -> String {
        self.exporter.render()
    }

    #[get("users/{id}")]
    fn user(&self, #[path_param] id: u32) -> Option<u32> {
        (id < 100).then_some(id)
    }

    #[get("slow")]
    async fn slow(&self) {
        tokio::time::sleep(Duration::from_millis(150)).await;
    }
}

pub async fn run() -> Result<()> {
    let exporter = PrometheusBuilder::new().set_buckets(&[0.1, 1.0, 10.0])?;
    let app = Application::builder().bind(exporter.install_recorder()?);
    let app = app.record_metrics(true).resource::<Site>().build()?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    let server = jaxrs::serve(listener, app).shutdown_on(std::future::pending::<()>());
    tokio::spawn(server.into_future());

    let mut client = Client::connect(address, Protocol::Http2).await?;
    let targets = (0..120).map(|id| format!("/users/{id}"));
    for target in targets.chain(["/slow", "/slow", "/slow", "/nothing"].map(String::from)) {
        client.send(get(&target)).await?;
    }

    let folder = tempfile::tempdir()?;
    let prometheus = Prometheus::start(folder.path(), address)?;
    let users = r#"http_route="/users/{id}",http_response_status_code"#;
    println!("| Query | Sent | Prometheus |\n|---|---|---|");
    for (query, expected) in [
        (format!(r#"{COUNT}{{{users}="200"}}"#), "100"),
        (format!(r#"{COUNT}{{{users}="404"}}"#), "20"),
        (format!(r#"{COUNT}{{http_route=""}}"#), "1"),
        (format!(r#"{BUCKET}{{http_route="/slow",le="0.1"}}"#), "0"),
        (format!(r#"{BUCKET}{{http_route="/slow",le="10"}}"#), "3"),
        // The one active request is the scrape itself.
        ("http_server_active_requests".to_owned(), "1"),
        ("count(up)".to_owned(), "1"),
    ] {
        let stored = prometheus.first_answer(&query).await?;
        println!("| `{query}` | {expected} | {stored} |");
        crate::require(stored == expected, "Prometheus has another value")?;
    }
    Ok(())
}

struct Prometheus {
    child: Child,
    address: SocketAddr,
}

impl Prometheus {
    /// Starts Prometheus. It listens on loopback, and scrapes only `target`.
    fn start(folder: &Path, target: SocketAddr) -> Result<Self> {
        let job = format!("{{job_name: jaxrs, static_configs: [{{targets: ['{target}']}}]}}");
        let config = format!("global: {{scrape_interval: 1s}}\nscrape_configs: [{job}]\n");
        std::fs::write(folder.join("config.yml"), config)?;
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?;
        let child = Command::new("prometheus")
            .current_dir(folder)
            .args([
                "--config.file=config.yml",
                "--storage.tsdb.path=data",
                "--log.level=error",
            ])
            .arg(format!("--web.listen-address={address}"))
            .stdout(Stdio::null())
            .spawn()
            .map_err(|error| format!("cannot start `prometheus`: {error}"))?;
        Ok(Self { child, address })
    }

    /// Asks until Prometheus is up and has scraped, for at most a minute.
    async fn first_answer(&self, query: &str) -> Result<String> {
        for _ in 0..60 {
            if let Ok(value) = self.ask(query).await {
                return Ok(value);
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        self.ask(query).await
    }

    async fn ask(&self, query: &str) -> Result<String> {
        let form = jaxrs::Bytes::from(format!("query={query}"));
        let request = post("/api/v1/query", FORM, form.into());
        let mut client = Client::connect(self.address, Protocol::Http1).await?;
        let answer: serde_json::Value = serde_json::from_str(&client.text(request).await?)?;
        let value = answer["data"]["result"][0]["value"][1].as_str();
        Ok(value
            .ok_or(format!("no value for `{query}`: {answer}"))?
            .into())
    }
}

impl Drop for Prometheus {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
