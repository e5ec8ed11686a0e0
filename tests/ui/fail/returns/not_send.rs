use std::rc::Rc;

use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> Rc<u32> {
        Rc::new(7)
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
