use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[produces({"application/json", "text/csv"})]
    fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
