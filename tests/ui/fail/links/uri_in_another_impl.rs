use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {}

impl Users {
    fn uri(&self) {}
}

fn main() {}
