use jaxrs::prelude::*;

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[path("below")]
    #[status(201)]
    fn below(&self) -> Orders {
        Orders
    }
}

fn main() {}
