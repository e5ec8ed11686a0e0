use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[header_param("X Request Id")] _id: String) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
