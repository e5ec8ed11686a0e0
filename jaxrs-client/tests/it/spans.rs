//! The span of each call.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use http::StatusCode;
use jaxrs::client::Client;
use tracing_subscriber::fmt::format::FmtSpan;

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<u8>>>);

impl std::io::Write for Log {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[tokio::test(start_paused = true)]
async fn a_call_has_one_span_with_its_outcome_and_no_query() -> jaxrs::Result<()> {
    let log = Log::default();
    let writer = log.clone();
    // A global subscriber, since other tests' threads would race a local one to the call site.
    tracing_subscriber::fmt()
        .with_ansi(false)
        .with_span_events(FmtSpan::CLOSE)
        .with_writer(move || writer.clone())
        .init();
    let router = Router::new()
        .route("/fine", axum::routing::get("fine"))
        .route("/silent", axum::routing::get(std::future::pending::<()>))
        .fallback(StatusCode::BAD_GATEWAY);
    let client = Client::builder()
        .base_uri("http://spans.test")
        .service(router);
    let client = client.retries(2).timeout(Duration::from_secs(1)).build()?;
    for path in ["/fine?key=secret", "/away", "/silent"] {
        let _ = client.target(path).get().await;
    }

    let log = String::from_utf8(log.0.lock().unwrap().clone())?;
    let calls = log.lines().filter(|line| line.contains("spans.test"));
    let calls: Vec<_> = calls
        .map(|line| line.split(['{', '}']).nth(1).unwrap())
        .collect();
    let expected = [
        ("fine", "http.response.status_code=200"),
        (
            "away",
            r#"http.request.resend_count=2 http.response.status_code=502 error.type="502" otel.status_code="ERROR""#,
        ),
        (
            "silent",
            r#"http.request.resend_count=2 error.type=Timeout otel.status_code="ERROR""#,
        ),
    ];
    let expected = expected.map(|(path, outcome)| {
        format!(
            "http.request.method=GET url.full=http://spans.test/{path} server.address=\"spans.test\" \
             server.port=80 otel.name=GET otel.kind=\"client\" {outcome}"
        )
    });
    assert_eq!(calls, expected);
    Ok(())
}
