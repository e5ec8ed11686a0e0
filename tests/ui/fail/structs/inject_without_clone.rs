use jaxrs::prelude::*;

struct Db;

#[jaxrs::path("/users")]
struct Users {
    #[inject]
    db: Db,
}

#[resource]
impl Users {}

fn main() {}
