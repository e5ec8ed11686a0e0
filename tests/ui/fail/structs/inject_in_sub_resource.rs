use jaxrs::prelude::*;

struct User {
    #[inject]
    name: String,
}

#[resource]
impl User {}

fn main() {}
