use std::cell::Cell;

use jaxrs::prelude::*;

struct Visits {
    count: Cell<u32>,
}

#[resource]
impl Visits {
    #[get]
    async fn count(&self) -> u32 {
        self.count.get()
    }

    #[delete]
    async fn reset(&self) {
        self.count.set(0);
    }
}

fn main() {}
