use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[path("me")]
    fn me(&self) -> Response {
        Response::no_content()
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
