use jaxrs::prelude::*;

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("there is no such user")]
#[status(404, titel = "No such user")]
struct Missing;

fn main() {}
