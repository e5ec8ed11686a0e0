use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id: [0-9+}")]
    fn show(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
