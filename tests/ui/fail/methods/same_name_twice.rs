use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn user(&self) {}

    #[post]
    fn user(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
