use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[permit_all]
    #[roles_allowed("admin")]
    fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
