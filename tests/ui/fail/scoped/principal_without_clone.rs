use jaxrs::prelude::*;

struct User;

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[get]
    fn list(&self, #[principal] _user: &User) {}
}

fn main() {}
