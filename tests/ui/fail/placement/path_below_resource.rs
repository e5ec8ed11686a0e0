use jaxrs::prelude::*;

struct Users;

#[resource]
#[path("/users")]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {}
