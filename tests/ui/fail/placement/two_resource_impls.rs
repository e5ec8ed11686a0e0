use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) {}
}

#[resource]
impl Users {
    #[post]
    fn create(&self) {}
}

fn main() {}
