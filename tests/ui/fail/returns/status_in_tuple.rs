use jaxrs::prelude::*;

#[derive(serde::Serialize)]
struct User;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    fn create(&self) -> (StatusCode, User) {
        (StatusCode::CREATED, User)
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
