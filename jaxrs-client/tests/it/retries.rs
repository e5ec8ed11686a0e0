//! Retries that the builder asks for.

use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use axum::Router;
use axum::response::IntoResponse;
use http::{Method, StatusCode};
use jaxrs::client::{Client, ClientBuilder, ClientErrorKind};
use tokio::net::TcpSocket;
use tokio::time::Instant;

use crate::support::at;

/// A status that the server never sends: it stays silent.
const SILENCE: u16 = 0;

/// Gives each status and Retry-After in turn, and then 204. Returns the status that the caller
/// got, and the millisecond of each request.
async fn run(client: ClientBuilder, method: Method, answers: &[(u16, &str)]) -> (u16, Vec<u128>) {
    let answers: Vec<_> = answers
        .iter()
        .map(|&(status, wait)| (status, wait.to_owned()))
        .collect();
    let (times, start) = (Arc::new(Mutex::new(Vec::new())), Instant::now());
    let seen = times.clone();
    let answer = async move |body: String| {
        assert_eq!(body, "entity");
        seen.lock().unwrap().push(start.elapsed().as_millis());
        let count = seen.lock().unwrap().len();
        let (status, wait) = answers
            .get(count - 1)
            .cloned()
            .unwrap_or((204, String::new()));
        if status == SILENCE {
            std::future::pending::<()>().await;
        }
        (
            StatusCode::from_u16(status).unwrap(),
            [("retry-after", wait)],
        )
            .into_response()
    };
    let client = client
        .service(Router::new().fallback(answer))
        .build()
        .unwrap();
    let response = client.target("/").send(method, Some("entity".into())).await;
    let status = response.map_or(SILENCE, |response| response.status().as_u16());
    (status, times.lock().unwrap().clone())
}

fn retrying(count: u32) -> ClientBuilder {
    Client::builder().retries(count)
}

#[tokio::test(start_paused = true)]
async fn the_wait_doubles_up_to_the_longest() {
    let client = retrying(4).retry_delays(Duration::from_secs(1), Duration::from_secs(4));
    let answers = [(429, ""), (502, "soon"), (503, "-1"), (504, ""), (503, "")];
    let (status, times) = run(client, Method::PUT, &answers).await;
    assert_eq!((status, times.len()), (503, 5));
    for (pair, full) in times.windows(2).zip([1000, 2000, 4000, 4000]) {
        assert!(
            (full / 2..=full + 1).contains(&(pair[1] - pair[0])),
            "{times:?}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn retry_after_is_honoured_or_the_response_returned() {
    assert_eq!(
        run(retrying(1), Method::GET, &[(503, "7")]).await,
        (204, vec![0, 7000])
    );
    let in_an_hour = httpdate::fmt_http_date(SystemTime::now() + Duration::from_secs(3600));
    for too_long in ["31", "99999999999999999999999", &in_an_hour] {
        assert_eq!(
            run(retrying(1), Method::GET, &[(429, too_long)]).await,
            (429, vec![0])
        );
    }
    let patient = retrying(1).retry_delays(Duration::ZERO, Duration::MAX);
    let (_, times) = run(patient, Method::GET, &[(503, &in_an_hour)]).await;
    assert!((3_000_000..=3_600_001).contains(&times[1]), "{times:?}");
}

#[tokio::test(start_paused = true)]
async fn each_attempt_has_the_whole_timeout() {
    let client = retrying(2).retry_delays(Duration::ZERO, Duration::ZERO);
    let outcome = run(client, Method::GET, &[(SILENCE, ""); 2]).await;
    assert_eq!(outcome, (204, vec![0, 30_000, 60_000]));
}

#[tokio::test(start_paused = true)]
async fn other_failures_stand() {
    for (client, method, status) in [
        (Client::builder(), Method::GET, 503),
        (retrying(3), Method::GET, 500),
        (retrying(3), Method::GET, 404),
        (retrying(3), Method::POST, 503),
        (retrying(3), Method::PATCH, 502),
        (retrying(3), Method::POST, SILENCE),
    ] {
        assert_eq!(
            run(client, method, &[(status, "1")]).await,
            (status, vec![0])
        );
    }
}

#[tokio::test]
async fn a_post_is_retried_until_a_connection_can_be_made() -> jaxrs::Result<()> {
    let socket = TcpSocket::new_v4()?;
    socket.bind("127.0.0.1:0".parse()?)?;
    let delay = Duration::from_millis(5);
    let client = |count| {
        at(socket.local_addr().unwrap())
            .retries(count)
            .retry_delays(delay, delay)
    };
    let call = tokio::spawn(client(u32::MAX).build()?.target("/").post("once"));
    let error = client(2)
        .build()?
        .target("/")
        .post("never")
        .await
        .unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Connect);

    let echo = Router::new().fallback(async |body: String| body);
    tokio::spawn(axum::serve(socket.listen(8)?, echo).into_future());
    assert_eq!(call.await??.read::<String>().await?, "once");
    Ok(())
}
