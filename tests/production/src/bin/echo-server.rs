//! A server for the tests that need a process of their own: signals, and running out of
//! descriptors. `scripts/check-multipart.py` uses it too. It prints its address.

use std::time::Duration;

use jaxrs::body::BodyInput;
use jaxrs::client::Client;
use jaxrs::multipart::{FormData, NewPart, TempFile};
use jaxrs::prelude::*;
use jaxrs::{Entity, Limits};
use serde_json::Value;

#[derive(BeanParam)]
struct Parts {
    #[form_param]
    text: Vec<String>,
    #[form_param(entity)]
    json: Vec<Value>,
    #[form_param]
    file: Vec<TempFile>,
}

impl Parts {
    fn into_form(self) -> FormData {
        let texts = self.text.into_iter().map(|text| NewPart::new("text", text));
        let values = self
            .json
            .into_iter()
            .map(|json| NewPart::new("json", Entity::serde(json)));
        texts
            .chain(values)
            .chain(self.file.into_iter().map(NewPart::from))
            .collect()
    }
}

#[jaxrs::path("/")]
struct Echo;

#[resource]
impl Echo {
    #[post]
    fn echo(&self, input: BodyInput) -> BodyInput {
        input
    }

    #[post("form")]
    fn form(&self, #[bean_param] parts: Parts) -> FormData {
        parts.into_form()
    }

    /// Sends the form on with the client, to a server on this machine.
    #[post("form/{port}")]
    async fn relay(
        &self,
        #[path_param] port: u16,
        #[bean_param] parts: Parts,
    ) -> jaxrs::Result<()> {
        let target = Client::new().target(format!("http://127.0.0.1:{port}"));
        Ok(target.post(parts.into_form()).await?.read().await?)
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> jaxrs::Result<()> {
    // No timeout, so that a test that waits for a signal's effect cannot pass without the signal.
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
