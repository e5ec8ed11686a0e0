use futures_core::Stream;

use jaxrs::prelude::*;

struct User;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> std::pin::Pin<Box<dyn Stream<Item = User> + Send>> {
        unimplemented!()
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
