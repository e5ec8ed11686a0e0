use jaxrs::prelude::*;

#[derive(serde::Serialize)]
struct User;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn me(&self) -> Response {
        Response::ok(User)
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
