use jaxrs::prelude::*;

#[provider]
struct Stamp<T>(T);

fn main() {}
