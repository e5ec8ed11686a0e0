use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[cookie_param("a=b")] _id: String) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
