use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[context] _uri: dyn UriInfo) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
