use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[path("me")]
    #[produces("text/plain")]
    fn me(&self) -> String {
        String::new()
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
