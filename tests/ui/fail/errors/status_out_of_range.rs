use jaxrs::prelude::*;

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("there is no such user")]
#[status(200)]
struct Missing;

fn main() {}
