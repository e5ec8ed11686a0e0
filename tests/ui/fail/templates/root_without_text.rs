use jaxrs::prelude::*;

#[jaxrs::path]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {}
