use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[method("report")]
    fn report(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
