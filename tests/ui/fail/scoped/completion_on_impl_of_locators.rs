use jaxrs::prelude::*;

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
#[run_to_completion]
impl Orders {
    #[path("old")]
    fn old(&self) -> Self {
        Self
    }
}

fn main() {}
