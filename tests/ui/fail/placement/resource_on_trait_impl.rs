use jaxrs::prelude::*;

trait Listing {
    fn list(&self);
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Listing for Users {
    #[get]
    fn list(&self) {}
}

fn main() {}
