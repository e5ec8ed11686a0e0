use jaxrs::prelude::*;

struct Missing;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    async fn list(&self) -> Result<u32, Missing> {
        Err(Missing)
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
