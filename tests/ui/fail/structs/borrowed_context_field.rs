use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users {
    #[context]
    uri: &dyn UriInfo,
}

#[resource]
impl Users {}

fn main() {}
