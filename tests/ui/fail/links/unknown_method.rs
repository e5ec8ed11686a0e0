use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) {}
}

fn main() {
    let _ = Users::uri().lists();
}
