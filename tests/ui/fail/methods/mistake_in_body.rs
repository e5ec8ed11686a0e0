use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    async fn count(&self) -> u32 {
        "seven"
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
