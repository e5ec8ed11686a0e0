//! The smallest jaxrs server, with one resource. Run `cargo run -p example-hello`, then
//! `curl localhost:3000/users`.

use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> &'static str {
        "user list"
    }
}

#[tokio::main]
async fn main() -> jaxrs::Result<()> {
    let app = Application::builder().resource::<Users>().build()?;
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:3000".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app).await?)
}

#[cfg(test)]
mod tests;
