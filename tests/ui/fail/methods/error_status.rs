use jaxrs::prelude::*;

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[post]
    #[status(404)]
    fn place(&self) {}
}

fn main() {}
