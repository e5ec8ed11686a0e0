use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[path("me")]
    fn me(&self, _token: String) -> Users {
        Users
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
