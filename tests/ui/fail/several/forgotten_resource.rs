use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
