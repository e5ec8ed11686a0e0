use jaxrs::prelude::*;

#[jaxrs::path("/users")]
#[produces("application/json")]
struct Users;

#[resource]
impl Users {}

fn main() {}
