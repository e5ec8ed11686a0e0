use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[cfg_attr(not(test), roles_allowed("admin"))]
    fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
