use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(min = 3)] _name: Option<&str>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
