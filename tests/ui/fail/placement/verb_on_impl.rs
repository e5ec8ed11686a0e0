use jaxrs::prelude::*;

struct User;

#[resource]
#[get]
impl User {}

fn main() {}
