use jaxrs::prelude::*;

struct Users;

impl Users {
    #[path("me")]
    #[get]
    fn me(&self) {}
}

fn main() {}
