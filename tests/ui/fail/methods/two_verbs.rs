use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[put]
    #[patch]
    fn update(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
