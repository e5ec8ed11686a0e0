use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> Result<u32, String> {
        Ok(7)
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
