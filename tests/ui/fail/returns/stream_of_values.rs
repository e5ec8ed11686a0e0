use futures_core::Stream;

use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> std::pin::Pin<Box<dyn Stream<Item = u32> + Send>> {
        unimplemented!()
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
