//! A rate limit for each client address, with governor. A client may send five requests at once,
//! and earns one more each second. Beyond that it gets a 429 with Retry-After.
//!
//! The limit is a `PreMatchingFilter`, which runs before authentication and matching. So requests
//! with a wrong password or an unknown path count too.
//!
//! ```sh
//! cargo run -p example-cookbook rate_limit
//! curl -w '\n' 'localhost:3000/quote?try=[1-7]'
//! ```
//!
//! Each process counts for itself. To share one limit among several, count in the proxy or in a
//! store such as Redis.

use std::net::{IpAddr, Ipv6Addr};
use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota};
use jaxrs::ApplicationBuilder;
use jaxrs::http::header::RETRY_AFTER;
use jaxrs::prelude::*;
use tokio::net::TcpListener;

const QUOTA: Quota = Quota::per_second(NonZeroU32::MIN).allow_burst(NonZeroU32::new(5).unwrap());

/// Clients whose address is unknown share the key `None`.
type Limiter = DefaultKeyedRateLimiter<Option<IpAddr>>;

#[provider]
struct RateLimit {
    #[inject]
    limiter: Arc<Limiter>,
}

impl PreMatchingFilter for RateLimit {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        let Err(refusal) = self.limiter.check_key(&request.client_ip().map(network)) else {
            return Ok(());
        };
        let wait = refusal.wait_time_from(self.limiter.clock().now());
        let seconds = wait.as_secs() + 1;
        let detail = format!("too many requests; try again in {seconds} s");
        let error = HttpError::new(StatusCode::TOO_MANY_REQUESTS, detail);
        Err(error.with_header(RETRY_AFTER, seconds.into()).into())
    }
}

/// An IPv6 client can use any address in its /64 network, so the network is what counts.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() & (u128::MAX << 64)).into(),
        address => address,
    }
}

#[jaxrs::path("/quote")]
struct Quote;

#[resource]
impl Quote {
    #[get]
    fn show(&self) -> &'static str {
        "festina lente"
    }
}

fn app(limiter: Arc<Limiter>) -> ApplicationBuilder {
    Application::builder()
        .bind(limiter)
        .provider::<RateLimit>()
        .resource::<Quote>()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let limiter = Arc::new(Limiter::keyed(QUOTA));
    // Behind a proxy, add `.trust_proxies(1)`. Otherwise all clients have the proxy's address.
    let app = app(limiter.clone()).build()?;
    // The limiter remembers every address until it is told to forget the idle ones.
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_secs(60)).await;
            limiter.retain_recent();
            limiter.shrink_to_fit();
        }
    });
    Ok(jaxrs::serve(listener, app).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, ClientResponse};

    use super::*;

    /// One request an hour, so that no test depends on how fast it runs.
    fn hourly() -> ApplicationBuilder {
        app(Arc::new(Limiter::keyed(Quota::per_hour(NonZeroU32::MIN))))
    }

    async fn get_from(client: &Client, address: &str) -> jaxrs::Result<ClientResponse> {
        Ok(client
            .target("/quote")
            .header("x-forwarded-for", address)
            .get()
            .await?)
    }

    #[tokio::test]
    async fn an_unknown_path_counts_and_the_refusal_says_how_long_to_wait() -> jaxrs::Result<()> {
        let client = Client::in_memory(hourly().build()?);
        assert_eq!(client.target("/nothing").get().await?.status(), 404);

        let refused = client.target("/quote").get().await?;
        assert_eq!(refused.status(), 429);
        let seconds: u64 = refused.headers()["retry-after"].to_str()?.parse()?;
        assert!((3000..=3601).contains(&seconds), "{seconds}");
        Ok(())
    }

    #[tokio::test]
    async fn each_network_has_its_own_limit() -> jaxrs::Result<()> {
        let client = Client::in_memory(hourly().trust_proxies(1).build()?);
        for (address, status) in [
            ("192.0.2.1", 200),
            ("192.0.2.1", 429),
            ("::ffff:192.0.2.1", 429),
            ("192.0.2.2", 200),
            ("2001:db8:0:1::1", 200),
            ("2001:db8:0:1::2", 429),
            ("2001:db8:0:2::1", 200),
        ] {
            assert_eq!(
                get_from(&client, address).await?.status(),
                status,
                "{address}"
            );
        }
        Ok(())
    }

    #[tokio::test]
    async fn without_a_proxy_a_client_cannot_choose_its_address() -> jaxrs::Result<()> {
        let client = Client::in_memory(hourly().build()?);
        assert_eq!(get_from(&client, "192.0.2.1").await?.status(), 200);
        assert_eq!(get_from(&client, "192.0.2.2").await?.status(), 429);
        Ok(())
    }
}
