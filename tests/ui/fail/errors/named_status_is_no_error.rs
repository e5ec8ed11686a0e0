use jaxrs::prelude::*;

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("there is no such user")]
#[status(OK)]
struct Missing;

fn main() {}
