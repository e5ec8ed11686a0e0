use jaxrs::prelude::*;

const BY_ID: &str = "{id}";

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get(BY_ID)]
    fn show(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
