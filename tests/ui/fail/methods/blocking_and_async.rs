use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[blocking]
    async fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
