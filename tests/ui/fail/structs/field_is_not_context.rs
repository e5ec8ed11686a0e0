use jaxrs::prelude::*;

struct Db;

#[jaxrs::path("/users")]
struct Users {
    #[context]
    db: Db,
}

#[resource]
impl Users {}

fn main() {}
