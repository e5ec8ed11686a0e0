use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    fn create(&self, _caller: SecurityContext, _name: String) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
