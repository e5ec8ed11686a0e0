use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("../admin")]
    fn admin(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
