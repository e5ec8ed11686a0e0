use jaxrs::prelude::*;

struct Tx;

#[jaxrs::request_scoped]
impl Tx {
    fn create() -> u32 {
        7
    }
}

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[post]
    fn place(&self, #[context] _tx: &mut Tx) {}
}

fn main() {}
