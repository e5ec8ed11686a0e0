//! Serves the reference application: `cargo run -p reference-app -- 127.0.0.1:8080`.

#[tokio::main]
async fn main() -> jaxrs::Result<()> {
    let app = reference_app::builder().build()?;
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:3000".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app).await?)
}
