use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[path("{id}")]
    fn user(&self) -> Option<Account> {
        None
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
