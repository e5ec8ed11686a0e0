//! Health probes for a load balancer or Kubernetes, and request metrics for Prometheus.
//!
//! /health/live says that the process responds. It checks nothing else, because a failure gets the
//! process restarted, and a restart does not mend a database. /health/ready says that the process
//! can do its work now.
//!
//! ```sh
//! cargo run -p example-cookbook health
//! curl -i localhost:3000/health/live localhost:3000/health/ready
//! curl localhost:3000/squares/7 localhost:3000/metrics
//! ```
//!
//! /metrics is open to anyone here, and shows your routes and traffic. In production, give it a
//! role, or serve it from a second application on a private port.

use std::sync::Arc;
use std::time::Duration;

use jaxrs::prelude::*;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;

/// Stands in for a pool of database connections, such as sqlx's.
type Pool = Arc<Semaphore>;

#[jaxrs::path("/health")]
struct Health {
    #[inject]
    pool: Pool,
}

#[resource]
impl Health {
    #[get("live")]
    fn live(&self) -> &'static str {
        "live"
    }

    /// The time-out turns a database that hangs into a 503 as well.
    #[get("ready")]
    #[timeout(Duration::from_millis(500))]
    async fn ready(&self) -> Result<&'static str, HttpError> {
        let _connection = self.pool.acquire().await.map_err(|cause| {
            // The cause goes to the log, and not to the client.
            HttpError::new(StatusCode::SERVICE_UNAVAILABLE, "the database is down")
                .with_source(cause)
        })?;
        Ok("ready")
    }
}

#[jaxrs::path("/metrics")]
struct Metrics {
    #[inject]
    exporter: PrometheusHandle,
}

#[resource]
impl Metrics {
    #[get]
    #[produces("text/plain; version=0.0.4")]
    fn scrape(&self) -> String {
        self.exporter.render()
    }
}

#[jaxrs::path("/squares")]
struct Squares;

#[resource]
impl Squares {
    #[get("{number}")]
    fn square(&self, #[path_param] number: u32) -> u64 {
        u64::from(number).pow(2)
    }
}

/// Installs the process's one recorder. Call it before `record_metrics`.
fn install_exporter() -> jaxrs::Result<PrometheusHandle> {
    // Without buckets the exporter writes summaries, which cannot be added up across processes.
    let seconds = [
        0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0,
    ];
    let exporter = PrometheusBuilder::new()
        .set_buckets(&seconds)?
        .install_recorder()?;
    // Samples pile up in memory until a scrape or an upkeep sorts them into the buckets.
    let upkeep = exporter.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_secs(5)).await;
            upkeep.run_upkeep();
        }
    });
    Ok(exporter)
}

fn app(pool: Pool, exporter: PrometheusHandle) -> Result<Application, jaxrs::BuildError> {
    Application::builder()
        .bind(pool)
        .bind(exporter)
        .resource::<Health>()
        .resource::<Metrics>()
        .resource::<Squares>()
        .record_metrics(true)
        .build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let app = app(Pool::new(Semaphore::new(10)), install_exporter()?)?;
    Ok(jaxrs::serve(listener, app).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::Client;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn only_readiness_depends_on_the_database() -> jaxrs::Result<()> {
        let pool = Pool::new(Semaphore::new(1));
        let exporter = PrometheusBuilder::new().build_recorder().handle();
        let client = Client::in_memory(app(pool.clone(), exporter)?);
        let (live, ready) = (
            client.target("/health/live"),
            client.target("/health/ready"),
        );
        assert_eq!(ready.get().await?.status(), 200);

        let busy = pool.acquire().await?;
        assert_eq!(ready.get().await?.status(), 503);
        drop(busy);
        assert_eq!(ready.get().await?.status(), 200);

        pool.close();
        assert_eq!(ready.get().await?.status(), 503);
        assert_eq!(live.get().await?.status(), 200);
        Ok(())
    }

    #[tokio::test]
    async fn requests_are_counted_by_route_and_status() -> jaxrs::Result<()> {
        let client = Client::in_memory(app(Pool::new(Semaphore::new(1)), install_exporter()?)?);
        for path in ["/squares/1", "/squares/2", "/squares/x", "/made-up"] {
            client.target(path).get().await?;
        }

        // Prometheus prefers OpenMetrics, and takes the text format too.
        let accept = "application/openmetrics-text;version=1.0.0,text/plain;version=0.0.4;q=0.5";
        let scrape = client
            .target("/metrics")
            .header("accept", accept)
            .get()
            .await?;
        let text: String = scrape.read().await?;
        let count = |status: u16| {
            let mut lines = text.lines().filter(|line| {
                line.starts_with("http_server_request_duration_count")
                    && line.contains(r#"http_route="/squares/{number}""#)
                    && line.contains(&format!(r#"status_code="{status}""#))
            });
            lines.next()?.rsplit(' ').next()
        };
        assert_eq!((count(200), count(404)), (Some("2"), Some("1")), "{text}");
        assert!(text.contains(r#"le="0.005""#), "{text}");
        assert!(!text.contains("made-up"), "{text}");
        Ok(())
    }
}
