use jaxrs::prelude::*;

#[resource]
struct User;

fn main() {}
