use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    async fn list(&self) -> Result<Vec<User>, HttpError> {
        Ok(Vec::new())
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
