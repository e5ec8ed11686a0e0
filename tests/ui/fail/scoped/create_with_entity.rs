use jaxrs::prelude::*;

struct Tx;

#[jaxrs::request_scoped]
impl Tx {
    fn create(_name: String) -> Self {
        Self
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
