use jaxrs::prelude::*;

#[jaxrs::path("/shops/{shop}/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {
    let _ = Users::uri().list();
}
