use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

fn main() {
    let _ = Application::builder().resource::<Users>();
}
