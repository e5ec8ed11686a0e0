use jaxrs::prelude::*;

struct Users;

#[resource("/users")]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {}
