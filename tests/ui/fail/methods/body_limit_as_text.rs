use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    #[body_limit("1MB")]
    fn create(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
