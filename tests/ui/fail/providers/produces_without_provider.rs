use jaxrs::prelude::*;

#[produces("text/csv")]
struct Csv;

fn main() {}
