use std::borrow::Cow;

use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn name(&self) -> Cow<str> {
        Cow::Borrowed("Ada")
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
