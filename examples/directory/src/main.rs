//! Serves the directory: `cargo run -p example-directory [ADDRESS]`.

use std::env::{self, VarError};
use std::io::{self, IsTerminal};

use anyhow::{Context, bail};
use example_directory::{Db, Settings, application, with_cors};
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    // jaxrs logs each request, with its route and status, to whatever subscriber is set.
    tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .init();

    let address = env::args().nth(1).unwrap_or("127.0.0.1:3000".to_owned());
    let url = variable("DATABASE_URL")?.unwrap_or("sqlite://directory.db".to_owned());
    // A URL that is meant for another program may hold a password, so show only its scheme.
    if let Some((scheme, _)) = url.split_once("://")
        && scheme != "sqlite"
    {
        bail!("DATABASE_URL names a {scheme} database; unset it, or set it to `sqlite://FILE`");
    }
    let settings = Settings {
        admin_token: variable("ADMIN_TOKEN")?,
        trusts_forwarded_headers: switch("TRUST_FORWARDED_HEADERS")?,
    };

    let db = Db::open(&url)
        .await
        .with_context(|| format!("cannot open the database {url}"))?;
    let app = application(db.clone(), settings)?;
    let listener = TcpListener::bind(&address)
        .await
        .with_context(|| format!("cannot listen on {address}"))?;
    let address = listener.local_addr()?;
    println!("listening on http://{address}");
    tracing::info!("try it at http://{address}/docs");
    jaxrs::serve(listener, with_cors(app)).await?;
    db.close().await;
    Ok(())
}

/// Reads an environment variable. An empty one counts as unset.
fn variable(name: &str) -> anyhow::Result<Option<String>> {
    match env::var(name) {
        Ok(value) => Ok(Some(value).filter(|value| !value.is_empty())),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => bail!("{name} is not UTF-8"),
    }
}

fn switch(name: &str) -> anyhow::Result<bool> {
    match variable(name)?.as_deref() {
        Some("1" | "true") => Ok(true),
        Some("0" | "false") | None => Ok(false),
        Some(other) => bail!("{name} is `{other}`; set it to `true` or `false`"),
    }
}
