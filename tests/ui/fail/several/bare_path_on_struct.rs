use jaxrs::prelude::*;

#[path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {}
