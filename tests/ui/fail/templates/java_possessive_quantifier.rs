use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get(r"{id: \d++}")]
    fn show(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
