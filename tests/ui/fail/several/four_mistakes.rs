use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id")]
    fn show(&self) {}

    #[post]
    #[consumes("json")]
    fn create(&mut self, #[query_param(defualt = 1)] _copies: u32) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
