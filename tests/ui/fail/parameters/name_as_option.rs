use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[header_param(name = "X-Id")] _id: u32) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
