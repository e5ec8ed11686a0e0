use jaxrs::prelude::*;

const LIMIT: usize = 1024;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    #[body_limit(LIMIT)]
    fn create(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
