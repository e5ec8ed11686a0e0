use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param] limit: u32) -> u32 {
        limit
    }
}

fn main() {
    let _ = Users::uri().list().limit("all");
}
