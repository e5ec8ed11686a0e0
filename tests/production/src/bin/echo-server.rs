//! A server for the tests that need a process of their own: signals, and running out of
//! descriptors. It prints its address.

use std::time::Duration;

use jaxrs::Limits;
use jaxrs::body::BodyInput;
use jaxrs::prelude::*;

#[jaxrs::path("/")]
struct Echo;

#[resource]
impl Echo {
    #[post]
    fn echo(&self, input: BodyInput) -> BodyInput {
        input
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> jaxrs::Result<()> {
    // Nothing times out, so that a test which waits for a signal's effect cannot pass without it.
    let limits = Limits::default().with_stall_timeout(Duration::MAX);
    let app = Application::builder()
        .limits(limits)
        .resource::<Echo>()
        .build()?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app)
        .shutdown_timeout(Duration::MAX)
        .await?)
}
