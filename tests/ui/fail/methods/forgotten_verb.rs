use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    fn list(&self, #[query_param] _limit: u32) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
