use jaxrs::prelude::*;

trait Store {}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[context] _store: &dyn Store) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
