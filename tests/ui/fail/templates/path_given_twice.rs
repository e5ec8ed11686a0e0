use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("me")]
    #[path("self")]
    fn me(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
