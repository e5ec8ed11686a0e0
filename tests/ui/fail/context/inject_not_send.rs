use std::rc::Rc;

use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    async fn list(&self, #[inject] _name: Rc<str>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
