use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users<'a> {
    #[context]
    uri: &'a dyn UriInfo,
}

#[resource]
impl Users<'_> {}

fn main() {}
