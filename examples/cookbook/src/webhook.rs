//! A webhook that checks its sender's signature before it parses anything.
//!
//! The sender signs `TIMESTAMP.BODY` with HMAC-SHA256. The check is a request-scoped value, so it
//! runs before the method's entity is read, and it sees the exact bytes that were sent. Senders
//! differ in their header names and in what they sign, so follow your sender's documentation.
//!
//! ```sh
//! WEBHOOK_SECRET=sesame cargo run -p example-cookbook webhook
//! now=$(date +%s) body='{"id": "evt_1", "cents": 500}'
//! signature=$(printf %s "$now.$body" | openssl dgst -sha256 -hmac sesame -r | cut -d' ' -f1)
//! curl -i localhost:3000/payments -H "X-Timestamp: $now" -H "X-Signature: $signature" \
//!     --json "$body"
//! ```
//!
//! The payments are kept in memory. In production, insert each into a table whose key is the
//! event's ID, and commit before you answer.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::UNIX_EPOCH;

use hmac::{Hmac, KeyInit, Mac};
use jaxrs::context::RawBody;
use jaxrs::prelude::*;
use serde::Deserialize;
use sha2::Sha256;
use tokio::net::TcpListener;

/// How far a timestamp may be from our clock. After that, a recorded request cannot be replayed.
const TOLERANCE_SECONDS: u64 = 300;

type Key = Hmac<Sha256>;

/// Proof that the request was signed with our secret.
struct Signed;

#[jaxrs::request_scoped]
impl Signed {
    fn create(
        #[inject] key: &Key,
        #[header_param("X-Timestamp")] timestamp: u64,
        #[header_param("X-Signature")] signature: &str,
        #[context] body: RawBody,
    ) -> Result<Self, HttpError> {
        let signature =
            hex::decode(signature).map_err(|_| HttpError::forbidden("the signature is not hex"))?;
        let mac = key
            .clone()
            .chain_update(format!("{timestamp}."))
            .chain_update(&body);
        // `verify_slice` takes constant time. `==` would reveal how many bytes were right.
        mac.verify_slice(&signature)
            .map_err(|_| HttpError::forbidden("the signature does not match"))?;
        if now().abs_diff(timestamp) > TOLERANCE_SECONDS {
            return Err(HttpError::forbidden(
                "the timestamp is too far from the present",
            ));
        }
        Ok(Self)
    }
}

fn now() -> u64 {
    UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}

#[derive(Deserialize)]
struct Payment {
    id: String,
    cents: u64,
}

type Ledger = Arc<Mutex<HashMap<String, u64>>>;

#[jaxrs::path("/payments")]
struct Payments {
    #[inject]
    ledger: Ledger,
}

#[resource]
impl Payments {
    /// The limit is small because anyone can make the server read and hash a body.
    #[post]
    #[body_limit(64 << 10)]
    fn receive(&self, #[context] _signed: &Signed, payment: Payment) {
        // Senders retry, so an event that comes again succeeds and changes nothing.
        self.ledger
            .lock()
            .unwrap()
            .entry(payment.id)
            .or_insert(payment.cents);
    }
}

fn app(secret: &str, ledger: Ledger) -> jaxrs::Result<Application> {
    if secret.is_empty() {
        return Err("the webhook's secret is empty, so anyone could sign".into());
    }
    let key = Key::new_from_slice(secret.as_bytes())?;
    Ok(Application::builder()
        .bind(key)
        .bind(ledger)
        .resource::<Payments>()
        .build()?)
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let secret = std::env::var("WEBHOOK_SECRET").map_err(|_| "set WEBHOOK_SECRET")?;
    Ok(jaxrs::serve(listener, app(&secret, Ledger::default())?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, Target};

    use super::*;

    // The spaces would not survive parsing and writing the JSON again.
    const BODY: &str = r#"{ "id": "evt_1",  "cents": 500 }"#;

    fn hook(ledger: &Ledger) -> jaxrs::Result<Target> {
        let client = Client::in_memory(app("sesame", ledger.clone())?);
        Ok(client.target("/payments").content_type("application/json"))
    }

    fn sign(secret: &str, timestamp: u64, body: &str) -> String {
        let key = Key::new_from_slice(secret.as_bytes()).unwrap();
        hex::encode(
            key.chain_update(format!("{timestamp}.{body}"))
                .finalize()
                .into_bytes(),
        )
    }

    fn with_headers(hook: &Target, timestamp: u64, signature: &str) -> Target {
        hook.clone()
            .header("x-timestamp", timestamp)
            .header("x-signature", signature)
    }

    #[tokio::test]
    async fn a_signed_event_counts_once() -> jaxrs::Result<()> {
        let (ledger, now) = (Ledger::default(), now());
        let signed = with_headers(&hook(&ledger)?, now, &sign("sesame", now, BODY));
        for _ in 0..2 {
            assert_eq!(signed.post(BODY).await?.status(), 204);
        }
        assert_eq!(
            *ledger.lock().unwrap(),
            HashMap::from([("evt_1".into(), 500)])
        );
        Ok(())
    }

    #[tokio::test]
    async fn a_wrong_or_old_signature_is_refused() -> jaxrs::Result<()> {
        let (ledger, now) = (Ledger::default(), now());
        let hook = hook(&ledger)?;
        let (past, future) = (now - 3600, now + 3600);
        for (timestamp, signature, cause) in [
            (now, sign("guess", now, BODY), "does not match"),
            (now, sign("sesame", now, "another body"), "does not match"),
            (now, sign("sesame", past, BODY), "does not match"),
            (now, sign("sesame", now, BODY)[..2].into(), "does not match"),
            (now, "xyz".into(), "not hex"),
            (past, sign("sesame", past, BODY), "too far"),
            (future, sign("sesame", future, BODY), "too far"),
        ] {
            let refused = with_headers(&hook, timestamp, &signature)
                .post(BODY)
                .await?;
            assert_eq!(refused.status(), 403);
            let problem: Problem = refused.any_status().read().await?;
            assert!(problem.detail().unwrap().contains(cause), "{problem}");
        }
        assert_eq!(hook.post(BODY).await?.status(), 400);
        assert!(ledger.lock().unwrap().is_empty());
        Ok(())
    }

    #[tokio::test]
    async fn the_size_is_checked_first_then_the_signature_then_the_json() -> jaxrs::Result<()> {
        let (hook, now) = (hook(&Ledger::default())?, now());
        let unsigned = with_headers(&hook, now, "00");
        assert_eq!(unsigned.post(" ".repeat(65 << 10)).await?.status(), 413);
        assert_eq!(unsigned.post("{").await?.status(), 403);
        let signed = with_headers(&hook, now, &sign("sesame", now, "{"));
        assert_eq!(signed.post("{").await?.status(), 400);
        Ok(())
    }

    #[test]
    fn an_empty_secret_is_refused() {
        assert!(app("", Ledger::default()).is_err());
    }
}
