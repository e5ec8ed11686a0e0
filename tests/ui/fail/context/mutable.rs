use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[context] _request: &mut RequestContext) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
