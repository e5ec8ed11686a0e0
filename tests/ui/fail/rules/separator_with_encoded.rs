use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(encoded, separator = ',')] _tags: Vec<String>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
