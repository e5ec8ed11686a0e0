use jaxrs::prelude::*;

struct Users;

#[jaxrs::path("/users")]
#[resource]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {}
