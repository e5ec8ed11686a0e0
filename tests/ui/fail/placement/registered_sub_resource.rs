use jaxrs::prelude::*;

struct User;

#[resource]
impl User {}

fn main() {
    let _ = Application::builder().resource::<User>();
}
