use jaxrs::prelude::*;

struct Audited;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[name_binding(Auditted)]
    fn list(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
