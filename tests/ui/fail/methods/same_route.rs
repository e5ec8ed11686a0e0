use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) {}

    #[get]
    fn all(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
