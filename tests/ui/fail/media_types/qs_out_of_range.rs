use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[produces("text/csv;qs=2")]
    fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
