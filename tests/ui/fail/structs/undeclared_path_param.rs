use jaxrs::prelude::*;

#[jaxrs::path("/shops/{shop}/users/{user}")]
struct Users {
    #[path_param]
    shop_id: u64,
}

#[resource]
impl Users {}

fn main() {}
