use jaxrs::prelude::*;

const LIMIT: usize = 20;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(default = LIMIT)] _limit: u32) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
