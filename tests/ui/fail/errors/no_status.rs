use jaxrs::prelude::*;

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("there is no such user")]
struct Missing;

fn main() {}
