use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{*rest}")]
    fn show(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
