use jaxrs::prelude::*;

struct Tx;

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[post]
    fn place(&self, #[context] _tx: &mut Tx) {}
}

fn main() {}
