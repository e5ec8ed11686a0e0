use std::cell::Cell;

use jaxrs::prelude::*;

#[jaxrs::path("/visits")]
struct Visits {
    count: Cell<u32>,
}

#[resource]
impl Visits {
    #[get]
    async fn count(&self) -> u32 {
        self.count.get()
    }
}

fn main() {
    let _ = Application::builder().resource::<Visits>();
}
