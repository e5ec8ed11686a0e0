use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[path("reset")]
    fn reset(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
