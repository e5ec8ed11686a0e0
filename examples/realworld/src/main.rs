//! Serves Conduit under /api: `cargo run -p example-realworld [ADDRESS]`.

use std::{env, io};

use anyhow::Context;
use axum::Router;
use example_realworld::{Db, application};
use jaxrs::RouterExt;
use tokio::net::TcpListener;
use tower_http::cors::CorsLayer;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt().with_writer(io::stderr).init();
    let address = env::args().nth(1).unwrap_or("127.0.0.1:3000".into());
    let url = env::var("DATABASE_URL").ok().filter(|url| !url.is_empty());
    let db = Db::open(url.as_deref().unwrap_or("sqlite://realworld.db"));
    let db = db.await.context("cannot open the database")?;

    // Pages on any origin may call the API. That is safe because no cookie carries a credential.
    let api = Router::new().mount("/api", application(db).await?.build()?);
    let router = api.layer(CorsLayer::very_permissive());

    let listener = TcpListener::bind(&address).await;
    let listener = listener.with_context(|| format!("cannot listen on {address}"))?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, router).await?)
}
