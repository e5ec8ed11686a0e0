use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> Result<Result<u32, u8>, HttpError> {
        Ok(Err(0))
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
