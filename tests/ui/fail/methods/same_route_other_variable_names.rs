use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id}")]
    fn by_id(&self) {}

    #[get]
    #[path("/{name}/")]
    fn by_name(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
