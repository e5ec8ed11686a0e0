use jaxrs::prelude::*;

#[derive(ErrorResponse)]
#[status(404)]
struct Missing;

fn main() {}
