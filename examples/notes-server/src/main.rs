//! Serves the notes. Run `cargo run -p example-notes-server [ADDRESS]`.

#[tokio::main]
async fn main() -> jaxrs::Result<()> {
    let address = std::env::args().nth(1);
    let listener =
        tokio::net::TcpListener::bind(address.as_deref().unwrap_or("127.0.0.1:3000")).await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, example_notes_server::application()?).await?)
}
