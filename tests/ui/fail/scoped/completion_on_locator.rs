use jaxrs::prelude::*;

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[path("old")]
    #[run_to_completion]
    fn old(&self) -> Self {
        Self
    }
}

fn main() {}
