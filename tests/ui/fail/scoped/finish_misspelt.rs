use jaxrs::context::Outcome;
use jaxrs::prelude::*;

struct Tx;

#[jaxrs::request_scoped]
impl Tx {
    fn create() -> Self {
        Self
    }

    fn finnish(self, _outcome: Outcome) {}
}

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[post]
    fn place(&self, #[context] _tx: &mut Tx) {}
}

fn main() {}
