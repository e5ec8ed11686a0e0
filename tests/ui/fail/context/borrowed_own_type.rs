use jaxrs::prelude::*;

struct Db;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    async fn list(&self, #[context] _db: &Db) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
