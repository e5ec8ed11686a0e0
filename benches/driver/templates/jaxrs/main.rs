#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let app = jaxrs::Application::builder().bind(10_u64)$registrations.build()?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    Ok(jaxrs::serve(listener, app).await?)
}
