use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(max_length = 3)] _limit: u32) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
