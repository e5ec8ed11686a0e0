use jaxrs::prelude::*;

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[get]
    #[timeout(2)]
    async fn list(&self) {}
}

fn main() {}
