use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    fn create(&self, #[form_param] _name: String, _photo: Vec<u8>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
