use jaxrs::prelude::*;

struct Db;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[inject] _db: Db) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
