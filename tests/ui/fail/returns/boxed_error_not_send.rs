use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    async fn list(&self) -> Result<u32, Box<dyn std::error::Error>> {
        Ok(7)
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
