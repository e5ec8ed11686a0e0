use jaxrs::prelude::*;

struct Tx;

#[jaxrs::request_scoped]
impl Tx {
    fn create() -> Self {
        Self
    }
}

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[post]
    fn place(&self, #[context] _first: &Tx, #[context] _second: &mut Tx) {}
}

fn main() {}
