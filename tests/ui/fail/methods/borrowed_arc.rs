use std::sync::Arc;

use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(self: &Arc<Self>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
