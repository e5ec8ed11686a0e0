use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[produces(StatusCode::OK)]
    fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
