use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(max = 300)] _limit: u8) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
