use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
#[produces("application json")]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {}
