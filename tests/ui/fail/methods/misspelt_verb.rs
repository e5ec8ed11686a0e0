use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[delte("{id}")]
    fn remove(&self, #[path_param] _id: u64) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
