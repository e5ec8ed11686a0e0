use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(pattern = "[a-z")] _name: String) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
