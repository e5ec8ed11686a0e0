use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> &[u32] {
        &[7]
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
