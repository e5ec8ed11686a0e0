//! Gives each request an ID, which appears in its response and in every line that it logs. A user
//! who reports a 500 can quote the ID, and you can find the cause.
//!
//! This is axum middleware and not a filter, because its span must enclose jaxrs's own `request`
//! span and the errors that jaxrs logs. If only the response needs the ID, a `ResponseFilter` will do.
//!
//! ```sh
//! cargo run -p example-cookbook request_id
//! curl -i localhost:3000/api/orders/broken
//! curl -i localhost:3000/api/orders -H 'X-Request-Id: from-the-proxy'
//! ```
//!
//! An ID that comes with the request is kept, so that a proxy's log agrees with yours. A client can
//! send one too, so never rely on an ID being unique.

use axum::Router;
use axum::extract::Request;
use axum::middleware::{self, Next};
use jaxrs::http::HeaderValue;
use jaxrs::prelude::*;
use tokio::net::TcpListener;
use tracing::Instrument;
use uuid::Uuid;

const HEADER: &str = "x-request-id";

async fn identify(mut request: Request, next: Next) -> axum::response::Response {
    let sent = request
        .headers()
        .get(HEADER)
        .and_then(|id| id.to_str().ok());
    let id = sent.filter(|id| is_plain(id));
    let id = id.map_or_else(|| Uuid::new_v4().to_string(), str::to_owned);
    let value = HeaderValue::from_str(&id).expect("the ID is plain ASCII");

    request.headers_mut().insert(HEADER, value.clone());
    // At the level ERROR, the span stays on when you log only warnings and errors.
    let span = tracing::error_span!("http", request_id = %id);
    let mut response = next.run(request).instrument(span).await;
    response.headers_mut().insert(HEADER, value);
    response
}

/// Whether the ID is short, and cannot pass for other fields in the log.
fn is_plain(id: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    (1..=64).contains(&id.len()) && id.bytes().all(is_allowed)
}

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    /// A method reads the ID as a header, for instance to pass it on to another service.
    #[get]
    fn list(&self, #[header_param("X-Request-Id")] id: &str) -> String {
        tracing::info!("listing the orders");
        format!("no orders for request {id}")
    }

    #[get("broken")]
    fn broken(&self) -> std::io::Result<()> {
        Err(std::io::Error::other("the disk is full"))
    }
}

fn app() -> Result<Router, jaxrs::BuildError> {
    let api = Application::builder().resource::<Orders>().build()?;
    Ok(Router::new()
        .mount("/api", api)
        .layer(middleware::from_fn(identify)))
}

/// The log needs a subscriber, such as `tracing_subscriber::fmt().init()` in `main`.
pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    Ok(jaxrs::serve(listener, app()?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::Client;

    use super::*;

    #[tokio::test]
    async fn the_id_of_a_500_leads_to_its_cause_in_the_log() -> jaxrs::Result<()> {
        let log = tempfile::NamedTempFile::new()?;
        let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN);
        subscriber.with_writer(log.reopen()?).init();
        // A test on another thread may have just found that nothing is logged.
        tracing::callsite::rebuild_interest_cache();

        let client = Client::builder().service(app()?).build()?;
        let failed = client.target("/api/orders/broken").get().await?;
        assert_eq!(failed.status(), 500);

        let id = failed.headers()[HEADER].to_str()?;
        let log = std::fs::read_to_string(log.path())?;
        let is_cause = |line: &str| line.contains(id) && line.contains("the disk is full");
        assert!(log.lines().any(is_cause), "{log}");
        Ok(())
    }

    #[tokio::test]
    async fn only_a_plain_id_is_kept() -> jaxrs::Result<()> {
        let orders = Client::builder()
            .service(app()?)
            .build()?
            .target("/api/orders");
        let kept = orders.clone().header(HEADER, "proxy-1").get().await?;
        assert_eq!(kept.headers()[HEADER], "proxy-1");
        assert_eq!(
            kept.read::<String>().await?,
            "no orders for request proxy-1"
        );

        for odd in ["", "a user=admin", &"x".repeat(65)] {
            let response = orders.clone().header(HEADER, odd).get().await?;
            let id: Uuid = response.headers()[HEADER].to_str()?.parse()?;
            assert_eq!(
                response.read::<String>().await?,
                format!("no orders for request {id}")
            );
        }
        Ok(())
    }
}
